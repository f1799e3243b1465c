using System.CommandLine;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class CompareCommand() : OfflineCommand<Outcome[]>(new(isForAllMechanisms: true))
{
    private const string Legend = """
        Welfare      the sum of the bidders' values for what they get
        EF1, EFX     nobody envies another bundle once its heaviest good (EF1), or any good (EFX), is taken out
        MMS          the lightest bundle, as a share of the heaviest that it could be
        Nash         the bundles' geometric mean, as a share of the best
        EF1 welfare  the share of the best EF1 split's welfare, whatever the bids
        The three shares are proven lower bounds. Sums are rounded as charges are; --csv and --json have them exactly.
        """;

    protected override string[] CsvHeader =>
        ["mechanism", "welfare", "revenue", "ef1", "efx", "mmsRatio", "nashRatio", "welfareRatio", "epsilonMet"];

    public static Command Create() =>
        new CompareCommand()
            .Build("compare", "Settle one auction under each mechanism, side by side.")
            .WithExamples(
                "auction compare auction.json",
                "auction compare --goods slots.csv --weight-column clicks --bids bids.csv --csv"
            );

    /// <summary>The newer mechanisms come last, as a program may know the others by their places.</summary>
    protected override Outcome[] Compute(Auction auction) =>
        [
            .. UnderAll(auction)
                .OrderBy(outcome => outcome.Mechanism is Auctioneer.CapacityMechanism or Auctioneer.PositionsMechanism),
        ];

    /// <summary>The personal mechanisms run only with bidders' own weights, and with neither limit.</summary>
    private static Outcome[] UnderAll(Auction auction)
    {
        if (Auctioneer.TakesOwnWeights(auction.Mechanism))
        {
            Validation.Check(auction, Limits.GoodsPerSolve, Limits.BiddersPerSolve);
            return [.. UnderCommonWeights(auction), .. UnderOwnWeights(auction)];
        }

        _ = Auctioneer.CurrentVersion(auction.Mechanism);
        var personal = HasOwnWeights(auction) && !HasLimits(auction) ? UnderOwnWeights(auction) : [];
        return [.. UnderCommonWeights(auction), .. personal];
    }

    protected override string Describe(Outcome[] result, Auction auction)
    {
        var money = auction.Direction == Direction.Sale ? ">Revenue" : ">Cost";
        var table = new TextTable(
            "Mechanism",
            ">Welfare",
            money,
            "EF1",
            "EFX",
            ">MMS",
            ">Nash",
            ">EF1 welfare",
            "Epsilon met"
        );
        foreach (var outcome in result)
        {
            var rounded = outcome with
            {
                Welfare = Words.Rounded(outcome.Welfare, auction),
                Revenue = Words.Rounded(outcome.Revenue, auction),
            };
            table.Add([.. Cells(rounded, "yes", "no").Select(cell => cell ?? "-")]);
        }

        var warnings = result
            .SelectMany(outcome =>
                outcome.Warnings.Select(warning => (Warning: PlainMessage.Of(warning), outcome.Mechanism))
            )
            .GroupBy(one => one.Warning, one => one.Mechanism)
            .Select(mechanisms => TerminalText.Harmless($"Under {string.Join(", ", mechanisms)}: {mechanisms.Key}"));
        return string.Join(
            Environment.NewLine,
            [$"{table}", "", Legend, .. Notes(auction), .. GoodsLeft(result), .. warnings]
        );
    }

    /// <summary>A mechanism that awards less would otherwise only look cheaper.</summary>
    private static IEnumerable<string> GoodsLeft(Outcome[] result) =>
        result
            .Where(outcome => outcome.Awards.Count > 0 && outcome.Unallocated.Count > 0)
            .GroupBy(outcome => outcome.Unallocated.Count, outcome => outcome.Mechanism)
            .Select(same => $"Under {string.Join(", ", same)}: {PlainWords.Count(same.Key, "good")} unallocated.");

    protected override IEnumerable<string> CsvNotes(Outcome[] result) =>
        result
            .Where(outcome => outcome.Awards.Any(award => award.Weight > award.Capacity))
            .Select(outcome => $"Under {outcome.Mechanism}: {outcome.Warnings[^1]}");

    protected override IEnumerable<string?[]> CsvRows(Outcome[] result) =>
        result.Select(outcome => Cells(outcome, "true", "false"));

    private static bool HasOwnWeights(Auction auction) => auction.Bids.Any(bid => bid?.Weights is not null);

    private static bool HasLimits(Auction auction) => auction.MaxWinners is not null || auction.MaxWeight is not null;

    // With capacities it is the only mechanism that heeds them, so its refusal is the answer.
    private static bool IsTooLargeForCapacity(Auction auction) =>
        auction.Bids.Count > Limits.BiddersByCapacity && auction.Bids.All(bid => bid?.Capacity is null);

    private static Outcome[] UnderCommonWeights(Auction auction)
    {
        // A missing bid is left for the auctioneer to name.
        Bid[] bids = [.. auction.Bids.Select(bid => bid?.Weights is null ? bid! : bid with { Weights = null })];
        var mechanisms = Auctioneer
            .Mechanisms.Where(mechanism => !Auctioneer.TakesOwnWeights(mechanism))
            .Where(mechanism => mechanism != Auctioneer.CapacityMechanism || !IsTooLargeForCapacity(auction));
        return Under(mechanisms, auction with { Bids = bids });
    }

    private static Outcome[] UnderOwnWeights(Auction auction) =>
        Under([Auctioneer.PersonalMechanism, Auctioneer.PersonalEf1Mechanism], auction);

    private static Outcome[] Under(IEnumerable<string> mechanisms, Auction auction) =>
        [.. mechanisms.Select(mechanism => Auctioneer.SettleToCompare(auction with { Mechanism = mechanism }))];

    private static IEnumerable<string> Notes(Auction auction)
    {
        if (auction.MaxWinners is { } winners)
        {
            yield return $"Fairness is among the winners alone, of whom there are at most {winners:N0}.";
        }

        yield return IsTooLargeForCapacity(auction)
            ? $"The mechanism capacity is left out, as it takes at most {Limits.BiddersByCapacity:N0} bidders."
            : "Under capacity, as many win as the goods need, and EF1 and EFX are among them, within their capacities.";

        if (HasOwnWeights(auction) && HasLimits(auction))
        {
            yield return "The personal mechanisms are left out, as they can limit neither the winners nor a bundle's weight.";
        }
    }

    private static string?[] Cells(Outcome outcome, string yes, string no)
    {
        string? Word(bool? holds) =>
            holds switch
            {
                true => yes,
                false => no,
                null => null,
            };
        var proof = outcome.Certificate;
        return
        [
            outcome.Mechanism,
            $"{outcome.Welfare}",
            $"{outcome.Revenue}",
            Word(proof.Ef1),
            Word(proof.Efx),
            proof.MmsRatio?.ToString(),
            proof.NashRatio?.ToString(),
            proof.WelfareRatio?.ToString(),
            Word(proof.EpsilonMet),
        ];
    }
}
