namespace AuctionPlatform.Domain.Accounts;

/// <summary>What a key may do.</summary>
public enum Role
{
    /// <summary>Runs rounds and registers the others.</summary>
    Operator,

    /// <summary>Bids, and sees its own money.</summary>
    Bidder,

    /// <summary>Reads all and writes nothing.</summary>
    Auditor,

    /// <summary>
    /// Follows the ledger, and opens the rounds that name it. It may use only the routes made for it.
    /// </summary>
    Trustee,
}

/// <summary>What an operator's key is held to, if it may not do all that the role does.</summary>
public enum KeyScope
{
    /// <summary>It only draws from series, and reports deliveries.</summary>
    Serving,
}
