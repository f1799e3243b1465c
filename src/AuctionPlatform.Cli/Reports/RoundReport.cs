using System.Globalization;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Cli;

/// <summary>Rounds and their logs as harmless text, with no line break at the end.</summary>
internal static class RoundReport
{
    public static string Of(RoundView round, IReadOnlyDictionary<string, string>? names = null)
    {
        var facts = Facts(round, names)
            .Where(fact => fact.Value is not null)
            .Select(fact => $"  {fact.Name, -16}{fact.Value}");
        string[] voided = round.BidVoided == true ? ["Your bid no longer stands: an amendment voided it."] : [];
        string[] description = round.Description is { Length: > 0 } words
            ? ["", .. words.ReplaceLineEndings("\n").Split('\n')]
            : [];
        var text = TerminalText.Lines([
            .. voided,
            $"Round '{round.Id}' is {JsonText.NameOf(round.Status)}.",
            .. facts,
            .. description,
        ]);
        if (round.Outcome is not { } outcome)
        {
            return text;
        }

        var report = OutcomeReport.Of(outcome with { Rejected = round.Rejected ?? [] }, round, names);
        return string.Join(Environment.NewLine, text, "", report);
    }

    /// <param name="rounds">The rows.</param>
    /// <param name="withBid">For a bidder, the ids of those in which it has bid.</param>
    public static string List(IEnumerable<RoundView> rounds, IReadOnlySet<string>? withBid)
    {
        string[] own = withBid is null ? [] : ["You bid"];
        return TextTable.Of(["Id", "Status", ">Bids", "Mechanism", "Closes", .. own, "Title"], rounds, round =>
            [
                round.Id,
                JsonText.NameOf(round.Status),
                $"{round.BidCount}",
                round.Mechanism,
                Time(round.ClosesAt),
                .. own.Select(_ => withBid!.Contains(round.Id) ? "yes" : "no"),
                round.Title,
            ]
        );
    }

    public static string Timeline(IEnumerable<Entry> entries) =>
        TextTable.Of([">Index", "At", "Type", "Detail"], entries, entry =>
            [$"{entry.Index}", Time(entry.At), entry.Type, Detail(entry)]
        );

    public static string? Time(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    private static IEnumerable<(string Name, string? Value)> Facts(
        RoundView round,
        IReadOnlyDictionary<string, string>? names
    )
    {
        var roster = round.Roster?.Select(line => Named(line.Bidder, names)).ToList();
        yield return ("Title", round.Title);
        yield return ("Series", round.Series);
        yield return ("Direction", JsonText.NameOf(round.Direction));
        yield return ("Goods", OutcomeReport.ShortList([.. round.Goods.Select(good => $"{good.Id} ({good.Weight})")]));
        foreach (var term in TermWords.Of(round))
        {
            yield return (term.Name, term.Write(at => Time(at)!));
        }

        yield return ("Roster", roster is null ? null : OutcomeReport.ShortList(roster));
        yield return ("Mechanism", $"{round.Mechanism}, version {round.MechanismVersion}, epsilon {round.Epsilon}");
        if (round.Trustees is { } trustees)
        {
            var form = trustees.RoundKeys ? ", with round keys once all have approved the terms" : "";
            yield return (
                "Trustees",
                $"any {trustees.Threshold} of {string.Join(", ", trustees.Ids)} open the bids{form}"
            );
        }

        yield return ("Bids", $"{round.BidCount:N0} standing");
        foreach (var amendment in round.Amendments ?? [])
        {
            yield return ("Amended", $"{Time(amendment.At)}: {AmendmentWords.Told(amendment)}");
        }

        if (round.Proposal is { } proposal)
        {
            var approvals = $"{proposal.ApprovedBy.Count} of the {round.Trustees?.Threshold} approvals that it needs";
            yield return ("Proposed", $"{proposal.Amendment.Reason} (it has {approvals})");
        }

        yield return ("Ended by", round.Reason is null ? null : PlainMessage.Reason(round.Reason));
    }

    private static string Named(string id, IReadOnlyDictionary<string, string>? names) =>
        names?.GetValueOrDefault(id) is { } name && name != id ? $"{id} ({name})" : id;

    private static string By(Entry entry) => entry.By is null ? "" : $" (by {entry.By})";

    private static string Detail(Entry entry) =>
        entry switch
        {
            Opened opened =>
                $"{PlainWords.Count(opened.Terms.Goods.Count, "good")} under {opened.Terms.Mechanism}{By(entry)}",
            BidPlaced bid => $"{bid.Bidder}, commitment {bid.Commitment}",
            Withdrawn withdrawn => withdrawn.Bidder,
            Closed closed => closed.Reason + By(entry),
            Cancelled cancelled => PlainMessage.Reason(cancelled.Reason) + By(entry),
            Partitioned partitioned => PlainWords.Count(partitioned.Bundles.Count, "bundle"),
            Settled settled => $"ranking: {OutcomeReport.ShortList([.. settled.Awards.Select(award => award.Bidder)])}",
            _ => entry.Describe(),
        };
}
