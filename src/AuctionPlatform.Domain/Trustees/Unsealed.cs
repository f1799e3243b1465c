using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Domain.Trustees;

/// <summary>These trustees opened the closed round, and these bids no longer stand.</summary>
public sealed record Unsealed(
    string Round,
    int Index,
    DateTimeOffset At,
    IReadOnlyList<SignedRelease> Releases,
    IReadOnlyList<VoidBid> VoidBids
) : Entry(Round, Index, At);

/// <summary>A trustee's signature on a closing.</summary>
/// <param name="Trustee">Its id.</param>
/// <param name="Complaints">The rising indexes of the bids whose share, it says, is bad. It gave every other.</param>
/// <param name="Signature">Over the closing's checkpoint and the complaints, in base64.</param>
public sealed record SignedRelease(string Trustee, IReadOnlyList<int> Complaints, string Signature);

/// <summary>A bid that stood at the close, and does not count.</summary>
/// <param name="Index">Its entry.</param>
/// <param name="Bidder">Whose it was.</param>
/// <param name="Reason">Why it is void.</param>
public sealed record VoidBid(int Index, string Bidder, VoidReason Reason);

/// <summary>Why a sealed bid does not count.</summary>
public enum VoidReason
{
    /// <summary>Trustees complained of their shares, and too few others came.</summary>
    Unopened,

    /// <summary>Its shares give a seed that does not give its envelope.</summary>
    Malformed,

    /// <summary>Its amount misses the reserve.</summary>
    Reserve,
}

/// <summary>A <see cref="VoidReason"/> for people.</summary>
public static class VoidReasons
{
    /// <summary>The end of the sentence "The bid is void, as…".</summary>
    public static string Explain(this VoidReason reason) =>
        reason switch
        {
            VoidReason.Unopened => "too few trustees could read their shares of it",
            VoidReason.Malformed => "its envelope is malformed",
            _ => "it misses the reserve",
        };
}
