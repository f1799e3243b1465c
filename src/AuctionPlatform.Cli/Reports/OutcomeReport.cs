using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>An outcome for a newcomer: who got what, who paid what, and why it is fair. A private copy shows the money that it has.</summary>
internal static class OutcomeReport
{
    private const int ListedNames = 12;
    private const int SampledNames = 3;

    /// <summary>Harmless text, with no line break at its end.</summary>
    public static string Of(Outcome outcome, Terms terms)
    {
        List<string> lines = [TerminalText.Harmless(Heading(outcome, terms))];
        if (outcome.Awards.Count > 0)
        {
            lines.AddRange([
                "",
                Awards(outcome.Awards, terms),
                "",
                .. Totals(outcome, terms).Select(TerminalText.Harmless),
            ]);
            lines.AddRange(["", "Why it is fair", .. PlainWords.Fairness(outcome, terms).Select(Bullet)]);
            lines.AddRange([
                "",
                outcome.Mechanism == Auctioneer.PersonalEf1Mechanism
                    ? "Why it is not truthful"
                    : "Why it pays to bid the truth",
                .. PlainWords.Pricing(outcome, terms).Select(Bullet),
            ]);
        }

        if (Remarks(outcome).ToList() is [_, ..] remarks)
        {
            lines.AddRange(["", .. remarks.Select(TerminalText.Harmless)]);
        }

        return string.Join(Environment.NewLine, lines);
    }

    /// <summary>What an outcome says beside its awards. The sentences hold users' text as it is.</summary>
    public static IEnumerable<string> Remarks(Outcome outcome) =>
        [
            .. outcome.Rejected.Select(rejection => $"Rejected, {rejection.Bidder}: {rejection.Reason}"),
            .. outcome.Unallocated.Count > 0
                ? [$"Unallocated: {ShortList(outcome.Unallocated)}"]
                : Array.Empty<string>(),
            .. outcome.Warnings.Select(warning => $"Warning: {warning}"),
        ];

    public static string ShortList(IReadOnlyList<string> names) =>
        names.Count switch
        {
            0 => "(none)",
            <= ListedNames => string.Join(", ", names),
            _ => $"{string.Join(", ", names.Take(SampledNames))} and {names.Count - SampledNames:N0} more",
        };

    private static string Heading(Outcome outcome, Terms terms)
    {
        var goods = PlainWords.Count(
            outcome.Awards.Sum(award => award.Goods.Count) + outcome.Unallocated.Count,
            "good"
        );
        var bidders =
            outcome.Awards.Count == 0
                ? "with no standing bid"
                : $"among {PlainWords.Count(outcome.Awards.Count, "bidder")}";
        var reserve = terms.Reserve is { Sign: > 0 } ? $", reserve {Money(terms.Reserve, terms)}" : "";
        var winners = terms.MaxWinners is { } most ? $", at most {PlainWords.Count(most, "winner")}" : "";
        var weight = terms.MaxWeight is { } limit ? $", no bundle over {limit}" : "";
        return $"{terms.Direction} of {goods} {bidders} (mechanism {outcome.Mechanism}{reserve}{winners}{weight})";
    }

    private static string Awards(IReadOnlyList<Award> awards, Terms terms)
    {
        var anyRounded = awards.Any(award => award.Charge is { } charge && Exact.Parse(charge) != award.Payment);
        string[] exact = anyRounded ? [">Unrounded"] : [];
        var table = new TextTable([
            ">Rank",
            "Bidder",
            ">Bid",
            ">Weight",
            terms.Direction == Direction.Sale ? ">Pays" : ">Is paid",
            .. exact,
            "Goods",
        ]);
        foreach (var award in awards)
        {
            table.Add([
                $"{award.Rank}",
                award.Bidder,
                award.Amount?.ToString() ?? "sealed",
                $"{award.Weight}",
                award.Charge ?? "sealed",
                .. exact.Select(_ => award.Payment?.ToString()),
                ShortList(award.Goods),
            ]);
        }

        return $"{table}";
    }

    private static IEnumerable<string> Totals(Outcome outcome, Terms terms)
    {
        var isSale = terms.Direction == Direction.Sale;
        yield return $"A bid is a {(isSale ? "price" : "cost")}{(terms.Currency is { Length: > 0 } currency ? $" in {currency}" : "")} for one unit of weight.";
        if (outcome is { Revenue: { } revenue, Welfare: { } welfare })
        {
            yield return isSale
                ? $"Revenue: {Money(revenue, terms)}. Welfare (what the goods are worth to those who got them): {Money(welfare, terms)}."
                : $"Total paid: {Money(revenue, terms)}. Welfare (the bidders' costs below the reserve): {Money(welfare, terms)}.";
        }

        if (outcome.Awards.Any(award => award.Goods.Count > ListedNames))
        {
            yield return "JSON output lists every good.";
        }
    }

    private static string Bullet(string sentence) => $"  - {sentence}";

    private static string Money(Exact? amount, Terms terms) => $"{amount} {terms.Currency}".TrimEnd();
}
