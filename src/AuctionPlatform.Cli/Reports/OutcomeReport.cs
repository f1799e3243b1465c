using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>
/// An outcome for a newcomer: who got what, who paid what, and why it is fair. A private copy shows the money that it
/// has.
/// </summary>
internal static class OutcomeReport
{
    private const int ListedNames = 12;
    private const int SampledNames = 3;

    /// <summary>
    /// Harmless text, with no line break at its end. Names, by bidder, are shown where there are any.
    /// </summary>
    public static string Of(Outcome outcome, Terms terms, IReadOnlyDictionary<string, string>? names = null)
    {
        List<string> lines = [TerminalText.Harmless(Heading(outcome, terms))];
        if (terms is RoundView { ClosedEarly: true } round)
        {
            lines.Add(
                $"Closed early: the operator ended it before its deadline of {RoundReport.Time(round.ClosesAt)}."
            );
        }

        if (outcome.Awards.Count > 0)
        {
            lines.AddRange(["", Awards(outcome.Awards, terms, names), ""]);
            lines.AddRange(Totals(outcome, terms).Select(TerminalText.Harmless));

            lines.AddRange(["", "Why it is fair", $"  {PlainWords.FairnessInShort(outcome, terms)}"]);
            lines.AddRange(PlainWords.Fairness(outcome, terms).Select(Bullet));

            var isTruthful = outcome.Mechanism != Auctioneer.PersonalEf1Mechanism;
            lines.AddRange(["", isTruthful ? "Why it pays to bid the truth" : "Why it is not truthful"]);
            lines.AddRange(PlainWords.Pricing(outcome, terms).Select(Bullet));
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
            .. outcome.Warnings.Select(warning => $"Warning: {PlainMessage.Of(warning)}"),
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
        var reserve = terms.Reserve is { Sign: > 0 } ? $", reserve {Price(terms.Reserve, terms)}" : "";
        var bound = terms.Mechanism == Auctioneer.CapacityMechanism ? "at least" : "at most";
        var winners = terms.MaxWinners is { } most ? $", {bound} {PlainWords.Count(most, "winner")}" : "";
        var weight = terms.MaxWeight is { } limit ? $", no bundle over {Size(limit, terms.Unit)}" : "";
        return $"{terms.Direction} of {goods} {bidders} (mechanism {outcome.Mechanism}{reserve}{winners}{weight})";
    }

    private static string Awards(IReadOnlyList<Award> awards, Terms terms, IReadOnlyDictionary<string, string>? names)
    {
        var anyNamed = names?.Any(account => account.Value != account.Key) == true;
        string[] named = anyNamed ? ["Name"] : [];
        var anyRounded = awards.Any(award => award.Charge is { } charge && Exact.Parse(charge) != award.Payment);
        string[] exact = anyRounded ? [">Unrounded"] : [];
        string[] capacity = awards.Any(award => award.Capacity is not null) ? [">Capacity"] : [];
        var table = new TextTable([
            ">Rank",
            "Bidder",
            .. named,
            ">Bid",
            .. capacity,
            $">{TerminalText.Harmless(UnitWords.Heading(terms.Unit))}",
            terms.Direction == Direction.Sale ? ">Pays" : ">Is paid",
            .. exact,
            "Goods",
        ]);
        foreach (var award in awards)
        {
            table.Add([
                $"{award.Rank}",
                award.Bidder,
                .. named.Select(_ => names!.GetValueOrDefault(award.Bidder)),
                award.Amount?.ToString() ?? "sealed",
                .. capacity.Select(_ => award.Capacity?.ToString() ?? "none"),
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
        var currency = terms.Currency is { Length: > 0 } ? $" in {terms.Currency}" : "";
        var per = terms.Unit is null ? "for one unit of weight" : UnitWords.Per(terms.Unit);
        yield return $"A bid is a {(isSale ? "price" : "cost")}{currency} {per}.";
        if (outcome is { Revenue: not null, Welfare: { } welfare })
        {
            var total = isSale ? "Revenue" : "Total paid";
            var meaning = isSale
                ? "what the goods are worth to those who got them"
                : "the bidders' costs, less any bonus, below the reserve";
            yield return $"{total}: {Money(Words.SumOfCharges(outcome), terms)}. Welfare ({meaning}): {Money(Words.Rounded(welfare, terms), terms)}.";
        }

        if (outcome.Awards.Any(award => award.Goods.Count > ListedNames))
        {
            yield return "JSON output lists every good.";
        }
    }

    /// <summary>A weight with its unit, or bare if there is none.</summary>
    public static string Size(Exact weight, string? unit) =>
        unit is null ? $"{weight}" : UnitWords.Units($"{weight}", unit);

    private static string Bullet(string sentence) => $"  - {sentence}";

    public static string Price(Exact? amount, Terms terms) =>
        terms.Unit is null ? Money(amount, terms) : $"{Money(amount, terms)} {UnitWords.Per(terms.Unit)}";

    public static string Money(Exact? amount, Terms terms) => $"{amount} {terms.Currency}".TrimEnd();
}
