using System.CommandLine;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

internal sealed class ChargesCommand() : PeriodListing<ChargeLine, StatementTotal>("awards settled", "award")
{
    public static Command Create() =>
        new ChargesCommand().Build("charges", "List what bidders owe or are owed for a period, with totals.");

    protected override async Task<(Page<ChargeLine> Lines, IReadOnlyList<StatementTotal> Totals)> ReadAsync(
        ServerCall call,
        PeriodPage page
    )
    {
        var query = new ChargeQuery
        {
            Period = page.Period,
            Bidder = page.Bidder,
            Totals = page.WithTotals,
        };
        var read = await call.Client.GetChargesAsync(query, page.After, page.Limit, call.Cancel);
        return (new(read.Items, read.Next) { Stale = read.Stale }, read.Totals);
    }

    protected override IReadOnlyList<StatementTotal> Sum(IEnumerable<ChargeLine> lines) => ChargesReport.Totals(lines);

    protected override string Csv(IEnumerable<ChargeLine> lines) =>
        CsvText.Of([ChargesCsv.Header, .. lines.Select(ChargesCsv.Row)]);

    protected override void Print(
        ServerCall call,
        Page<ChargeLine> lines,
        IReadOnlyList<StatementTotal> totals,
        bool isWhole
    )
    {
        var charges = new Charges(lines.Items, totals, lines.Next) { Stale = lines.Stale };
        call.Print(charges, () => ChargesReport.Of(charges, isWhole));
    }
}
