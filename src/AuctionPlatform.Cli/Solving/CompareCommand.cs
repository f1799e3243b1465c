using System.CommandLine;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class CompareCommand : OfflineCommand<Outcome[]>
{
    private const string Legend = """
        Welfare      the sum of the bidders' values for what they get
        EF1, EFX     nobody envies another bundle once its heaviest good (EF1), or any good (EFX), is taken out
        MMS          the lightest bundle, as a share of the heaviest that it could be
        Nash         the bundles' geometric mean, as a share of the best
        EF1 welfare  the share of the best EF1 split's welfare, whatever the bids
        The three shares are proven lower bounds.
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

    /// <summary>Bidders' own weights are for <c>nash-personal</c> alone, which is left out without them.</summary>
    protected override Outcome[] Compute(Auction auction)
    {
        _ = Auctioneer.CurrentVersion(auction.Mechanism);
        var isPersonal =
            auction.Mechanism == Auctioneer.PersonalMechanism || auction.Bids.Any(bid => bid?.Weights is not null);
        Validation.Check(
            isPersonal ? auction with { Mechanism = Auctioneer.PersonalMechanism } : auction,
            Limits.GoodsPerSolve,
            Limits.BiddersPerSolve
        );
        var common = auction with { Bids = [.. auction.Bids.Select(bid => bid with { Weights = null })] };
        return
        [
            .. Auctioneer
                .Mechanisms.Where(mechanism => isPersonal || mechanism != Auctioneer.PersonalMechanism)
                .Select(mechanism =>
                    Auctioneer.Settle(
                        (mechanism == Auctioneer.PersonalMechanism ? auction : common) with
                        {
                            Mechanism = mechanism,
                        }
                    )
                ),
        ];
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
            table.Add([.. Cells(outcome, "yes", "no").Select(cell => cell ?? "-")]);
        }

        var warnings = result
            .SelectMany(outcome => outcome.Warnings.Select(warning => (Warning: warning, outcome.Mechanism)))
            .GroupBy(one => one.Warning, one => one.Mechanism)
            .Select(mechanisms => TerminalText.Harmless($"Under {string.Join(", ", mechanisms)}: {mechanisms.Key}"));
        return string.Join(Environment.NewLine, [$"{table}", "", Legend, .. warnings]);
    }

    protected override IEnumerable<string?[]> CsvRows(Outcome[] result) =>
        result.Select(outcome => Cells(outcome, "true", "false"));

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
