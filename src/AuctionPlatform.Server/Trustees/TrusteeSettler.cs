using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Server.Trustees;

internal static class TrusteeSettler
{
    /// <summary>
    /// Ends a round that is done waiting: opens and settles it, or cancels it for too few answers or bids.
    /// </summary>
    public static FinalEntries Settle(
        StoredRound history,
        IReadOnlyDictionary<string, Release> releases,
        LogSigner signer,
        Clock clock,
        CancellationToken cancel
    )
    {
        var log = history.Log;
        var round = log.State;
        if (releases.Count < round.Terms.Trustees!.Threshold)
        {
            var timedOut = TrusteeRules.TimeOut(round, releases.Count, clock.Now);
            return new([timedOut], [log.Add(timedOut)], Outcome: null);
        }

        var found = history.ClosedRound(signer).Open(releases, cancel);
        var unsealed = new Unsealed(round.Id, round.Size, round.Stamp(clock.Now), found.Releases, found.VoidBids);
        var stored = log.Add(
            unsealed,
            new UnsealedBids(found.Openings, found.Evidence).Seal(log.Cipher, unsealed.Index)
        );
        if (TrusteeRules.CancelIfTooFew(round, clock.Now) is { } cancelled)
        {
            return new([unsealed, cancelled], [stored, log.Add(cancelled)], Outcome: null);
        }

        var amounts = found.Openings.ToDictionary(opening => opening.Index, opening => Exact.Parse(opening.Amount));
        var ending = Settler.Settle(log, bid => amounts[bid.Index], clock, cancel);
        return new([unsealed, .. ending.Entries], [stored, .. ending.Events], ending.Outcome);
    }
}
