using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Audit;

/// <summary>What a verification says of a round's trustees, once <see cref="TrusteeCheck"/> has passed it.</summary>
internal sealed class TrusteeSentences(AuditBundle bundle, FinishedLog log, TrusteePanel panel, Unsealed unsealed)
{
    public static string FalselyVoid(Unsealed unsealed, BidPlaced bid) =>
        $"The bid of '{bid.Bidder}' at entry {bid.Index} is sound, and was voided on a false complaint by "
        + $"{Named(TrusteeCheck.Complainers(unsealed, bid.Index))}.";

    public IEnumerable<string> Checked(List<string> confirmedBy)
    {
        if (panel.Terms.RoundKeys)
        {
            yield return "Approval: every trustee signed the terms and its round key, and a threshold any amendment.";
        }

        yield return $"Release: {Named(unsealed.Releases.Select(release => release.Trustee))} signed this closing; "
            + $"{panel.Threshold} of {panel.Keys.Count} are needed.";
        if (bundle.Openings.Count > 0)
        {
            yield return "Envelopes: each opened bid has a seed that gives exactly the envelope in the log.";
        }

        if (bundle.VoidBids is { Count: > 0 } proven)
        {
            yield return $"Void bids: the trustees' shares show why, for {proven.Count} of {unsealed.VoidBids.Count}.";
        }

        if (confirmedBy.Count > 0)
        {
            var what = log.State.Phase == RoundStatus.Settled ? "the ranking and every payment" : "the cancellation";
            yield return $"Confirmation: {Named(confirmedBy)} verified the full bundle, and confirmed {what}.";
        }
    }

    public IEnumerable<string> Notes(List<string> confirmedBy, Receipt? receipt)
    {
        if (confirmedBy.Count < panel.Threshold)
        {
            yield return $"This copy has {confirmedBy.Count} of the {panel.Threshold} confirmations by trustees that "
                + "it needs. A later export may have more.";
        }

        if (log.State.Phase == RoundStatus.Cancelled)
        {
            yield return "The trustees did open the bids, so they and the operator saw them, but too few were valid.";
        }

        if (log.State.Phase == RoundStatus.Settled && log.State.BidCount < log.State.Terms.MinBids)
        {
            yield return $"Only {log.State.BidCount} bids were valid. With round keys, minBids counts void ones too.";
        }

        var opened = bundle.Openings.Select(opening => opening.Index).ToHashSet();
        foreach (var release in unsealed.Releases.Where(release => release.Complaints.Any(opened.Contains)))
        {
            yield return $"The trustee '{release.Trustee}' complained falsely: the bid at entry "
                + $"{release.Complaints.First(opened.Contains)} is sound, and opened without its share.";
        }

        // The bidder's own comes first, and then those that rest on a complaint.
        const int mostListed = 20;
        var notable = unsealed.VoidBids.OrderBy(bid => bid.Index != receipt?.Index).ThenBy(bid => bid.Reason);
        foreach (var bid in notable.Take(mostListed))
        {
            var complainers = TrusteeCheck.Complainers(unsealed, bid.Index);
            var word = bid.Reason == VoidReason.Unopened ? $" That rests on the word of {Named(complainers)}." : "";
            yield return $"The bid of '{bid.Bidder}' at entry {bid.Index} is void, as {bid.Reason.Explain()}.{word}";
        }

        if (unsealed.VoidBids.Count > mostListed)
        {
            yield return $"Entry {unsealed.Index} lists {unsealed.VoidBids.Count - mostListed} more void bids.";
        }
    }

    private static string Named(IEnumerable<string> trustees) =>
        trustees.Select(id => $"'{id}'").ToList() switch
        {
            [var only] => $"the trustee {only}",
            var all => $"the trustees {string.Join(", ", all[..^1])} and {all[^1]}",
        };
}
