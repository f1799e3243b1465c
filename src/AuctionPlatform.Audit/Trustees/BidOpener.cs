using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>Opens a round's bids with what its trustees released: a share of each bid, or their round keys.</summary>
internal sealed class BidOpener(TrusteePanel panel) : IDisposable
{
    private readonly ReleasedKeys? _roundKeys = panel.Terms.RoundKeys ? new(panel) : null;

    /// <summary>Whether a trustee's share is the one that the envelope, or its approval, commits to.</summary>
    public bool Accepts(string bidder, Envelope envelope, TrusteeShare held) =>
        _roundKeys?.Accepts(held)
        ?? new Sealer(panel, bidder).Matches(envelope, SeatOf(held), StrictBase64.Decode(held.Share) ?? []);

    /// <summary>What accepted shares make of a bid: its amount if it opens, and why it is void if it is.</summary>
    public (SealedAmount? Opened, VoidReason? Void) Judge(
        string bidder,
        Envelope envelope,
        IReadOnlyList<TrusteeShare> shares
    )
    {
        if (shares.Count < panel.Threshold)
        {
            return (null, VoidReason.Unopened);
        }

        if (Open(bidder, envelope, shares) is not { } opened)
        {
            return (null, VoidReason.Malformed);
        }

        var missesReserve = Auctioneer.MissesReserve(panel.Opened.Terms, Exact.Parse(opened.Amount)) is not null;
        return (opened, missesReserve ? VoidReason.Reserve : null);
    }

    public void Dispose() => _roundKeys?.Dispose();

    private SealedAmount? Open(string bidder, Envelope envelope, IReadOnlyList<TrusteeShare> shares)
    {
        if (_roundKeys is not null)
        {
            return _roundKeys.Open(bidder, envelope, shares);
        }

        var seated = shares.Select(held => (SeatOf(held), StrictBase64.Decode(held.Share)!));
        return new Sealer(panel, bidder).Open(envelope, seated);
    }

    private int SeatOf(TrusteeShare held) => panel.Terms.SeatOf(held.Trustee)!.Value;
}
