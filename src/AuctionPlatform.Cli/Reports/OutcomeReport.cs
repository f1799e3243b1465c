using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>An outcome for a newcomer: who got what, who paid what, and why it is fair. A private copy shows the money that it has.</summary>
internal static class OutcomeReport
{
    private const int ListedGoods = 12;

    /// <summary>Harmless text, with no line break at its end.</summary>
    public static string Of(Outcome outcome, Terms terms)
    {
        List<string> lines = [TerminalText.Harmless(Heading(outcome, terms))];
        if (outcome.Awards.Count > 0)
        {
            lines.AddRange(["", Awards(outcome.Awards, terms), "", .. Totals(outcome, terms).Select(TerminalText.Harmless)]);
            lines.AddRange(["", "Why it is fair", .. Fairness(outcome).Select(Bullet)]);
            lines.AddRange(["", "Why it pays to bid the truth", .. Pricing(outcome, terms).Select(Bullet)]);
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
        .. outcome.Unallocated.Count > 0 ? [$"Unallocated: {GoodList(outcome.Unallocated)}"] : Array.Empty<string>(),
        .. outcome.Warnings.Select(warning => $"Warning: {warning}"),
    ];

    public static string Count(int count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string GoodList(IReadOnlyList<string> goods) => goods.Count switch
    {
        0 => "(none)",
        <= ListedGoods => string.Join(", ", goods),
        _ => $"{string.Join(", ", goods.Take(ListedGoods))} and {goods.Count - ListedGoods:N0} more",
    };

    private static string Heading(Outcome outcome, Terms terms)
    {
        var goods = Count(outcome.Awards.Sum(award => award.Goods.Count) + outcome.Unallocated.Count, "good");
        var bidders = outcome.Awards.Count == 0 ? "with no standing bid" : $"among {Count(outcome.Awards.Count, "bidder")}";
        var reserve = terms.Reserve is { Sign: > 0 } ? $", reserve {Money(terms.Reserve, terms)}" : "";
        return $"{terms.Direction} of {goods} {bidders} (mechanism {outcome.Mechanism}{reserve})";
    }

    private static string Awards(IReadOnlyList<Award> awards, Terms terms)
    {
        var anyRounded = awards.Any(award => award.Charge is { } charge && Exact.Parse(charge) != award.Payment);
        string[] exact = anyRounded ? [">Unrounded"] : [];
        var table = new TextTable([">Rank", "Bidder", ">Bid", ">Weight", terms.Direction == Direction.Sale ? ">Pays" : ">Is paid", .. exact, "Goods"]);
        foreach (var award in awards)
        {
            table.Add(
            [
                $"{award.Rank}", award.Bidder, award.Amount?.ToString() ?? "sealed", $"{award.Weight}", award.Charge ?? "sealed",
                .. exact.Select(_ => award.Payment?.ToString()), GoodList(award.Goods),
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

        if (outcome.Awards.Any(award => award.Goods.Count > ListedGoods))
        {
            yield return "JSON output lists every good.";
        }
    }

    private static IEnumerable<string> Fairness(Outcome outcome)
    {
        var proof = outcome.Certificate;
        yield return "The goods were split into bundles with no look at any amount.";
        yield return proof switch
        {
            { Efx: true } => "Nobody envies another's bundle once any one good is taken out of it (EFX, and so EF1).",
            { Ef1: true } => "Nobody envies another's bundle once its heaviest good is taken out (EF1).",
            _ => "This split is not EF1: some bundle outweighs another by more than its heaviest good.",
        };
        if (proof is { MmsRatio: { } share, MaximinUpper.Sign: > 0 })
        {
            yield return $"The lightest bundle has {Share(share)} of what any split could promise everyone (the maximin share).";
            yield return $"The bundles' geometric mean (Nash welfare) is {Share(proof.NashRatio ?? 0)} of the best possible.";
        }

        if (proof.WelfareRatio is { } ratio)
        {
            yield return $"Whatever the bids, welfare is {Share(ratio)} of that of the best EF1 split.";
        }

        if (proof.EpsilonMet == false)
        {
            yield return "The search reached its step limit before it proved epsilon. The figures above still hold.";
        }
    }

    private static string[] Pricing(Outcome outcome, Terms terms) =>
    [
        .. (outcome.Mechanism, terms.Direction) switch
        {
            (Settlement.PersonalMechanism, _) => ["Each bundle follows from its bidder's public weights, and costs the reserve for each unit."],
            (_, Direction.Sale) => new[]
            {
                "A higher bid (times the bidder's quality, if it has one) gets a heavier bundle.",
                "Each unit costs the lowest bid that would still have won it, which rivals and the reserve set.",
            },
            _ => ["A lower bid gets a heavier bundle.", "Each unit earns the highest bid that would still have won it, which rivals and the reserve set."],
        },
        "So no bidder could have done better with another bid.",
    ];

    private static string Bullet(string sentence) => $"  - {sentence}";

    private static string Share(Exact ratio) => ratio == 1 ? "100%" : $"at least {ratio * 100}%";

    private static string Money(Exact? amount, Terms terms) => $"{amount} {terms.Currency}".TrimEnd();
}
