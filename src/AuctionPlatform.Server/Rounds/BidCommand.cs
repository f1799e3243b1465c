namespace AuctionPlatform.Server.Rounds;

/// <summary>What a bidder asks of a round. Each is answered with a receipt.</summary>
[Alias("bid-command")]
public abstract record BidCommand(string Bidder)
{
    /// <summary>A repeat with the same one gets the first receipt.</summary>
    public string? IdempotencyKey { get; init; }

    /// <summary>The command is refused if the bid changed after the entry at this index.</summary>
    public int? Seen { get; init; }

    /// <summary>When a node had the whole request, by that node's clock.</summary>
    public DateTimeOffset? ArrivedAt { get; init; }

    /// <summary>Whether the bidder's withdrawal reached that node later, and was sent on first.</summary>
    public bool IsOvertaken { get; init; }

    /// <summary>The most weight that the bidder takes with this bid.</summary>
    public Exact? Capacity { get; init; }
}

/// <summary>A bid that the node seals. Only a node of release 1.0.0 names no key.</summary>
[Alias("place-bid")]
public sealed record PlaceBid(string Bidder, Exact Amount, KeyInUse? Key = null) : BidCommand(Bidder);

/// <summary>A bid that the bidder has sealed to the round's trustees, in base64.</summary>
[Alias("place-envelope")]
public sealed record PlaceEnvelope(string Bidder, string Envelope) : BidCommand(Bidder);

[Alias("withdraw-bid")]
public sealed record WithdrawBid(string Bidder) : BidCommand(Bidder)
{
    /// <summary>Makes an entry even if no bid stands, which stops an earlier bid that says what it had seen.</summary>
    public bool EvenIfNone { get; init; }
}
