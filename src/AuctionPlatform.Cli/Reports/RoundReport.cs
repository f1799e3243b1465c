using System.Globalization;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>Rounds and their logs as harmless text, with no line break at the end.</summary>
internal static class RoundReport
{
    public static string Of(RoundView round)
    {
        var facts = Facts(round)
            .Where(fact => fact.Value is not null)
            .Select(fact => $"  {fact.Name, -12}{fact.Value}");
        var text = TerminalText.Lines([$"Round '{round.Id}' is {JsonText.NameOf(round.Status)}.", .. facts]);
        return round.Outcome is { } outcome
            ? string.Join(
                Environment.NewLine,
                text,
                "",
                OutcomeReport.Of(outcome with { Rejected = round.Rejected ?? [] }, round)
            )
            : text;
    }

    public static string List(IEnumerable<RoundView> rounds) =>
        TextTable.Of(["Id", "Status", ">Bids", "Mechanism", "Closes", "Title"], rounds, round =>
            [
                round.Id,
                JsonText.NameOf(round.Status),
                $"{round.BidCount}",
                round.Mechanism,
                Time(round.ClosesAt),
                round.Title,
            ]
        );

    public static string Timeline(IEnumerable<Entry> entries) =>
        TextTable.Of([">Index", "At", "Type", "Detail"], entries, entry =>
            [$"{entry.Index}", Time(entry.At), entry.Type, Detail(entry)]
        );

    public static string? Time(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    private static (string Name, string? Value)[] Facts(RoundView round) =>
        [
            ("Title", round.Title),
            ("Mechanism", $"{round.Mechanism}, version {round.MechanismVersion}, epsilon {round.Epsilon}"),
            ("Direction", JsonText.NameOf(round.Direction)),
            ("Reserve", $"{round.Reserve ?? Exact.Zero} {round.Currency}".TrimEnd()),
            ("Winners", round.MaxWinners is { } most ? $"at most {most:N0}, and fairness is among them" : null),
            ("Max weight", round.MaxWeight is { } limit ? $"{limit} in a bundle" : null),
            ("Goods", OutcomeReport.ShortList([.. round.Goods.Select(good => $"{good.Id} ({good.Weight})")])),
            (
                "Roster",
                round.Roster is { } roster ? OutcomeReport.ShortList([.. roster.Select(line => line.Bidder)]) : null
            ),
            ("Opens", Time(round.OpensAt)),
            ("Closes", Time(round.ClosesAt)),
            (
                "Bids",
                $"{round.BidCount:N0} standing{(round.MinBids is > 0 and var least ? $", and it needs {least:N0}" : "")}"
            ),
            ("Disclosure", JsonText.NameOf(round.Disclosure)),
            ("Ended by", round.Reason),
        ];

    private static string Detail(Entry entry) =>
        entry switch
        {
            Opened opened => $"{PlainWords.Count(opened.Terms.Goods.Count, "good")} under {opened.Terms.Mechanism}",
            BidPlaced bid => $"{bid.Bidder}, commitment {bid.Commitment}",
            Withdrawn withdrawn => withdrawn.Bidder,
            Closed closed => closed.Reason,
            Cancelled cancelled => cancelled.Reason,
            Partitioned partitioned => PlainWords.Count(partitioned.Bundles.Count, "bundle"),
            Settled settled => $"ranking: {OutcomeReport.ShortList([.. settled.Awards.Select(award => award.Bidder)])}",
            _ => "",
        };
}
