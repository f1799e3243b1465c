using System.CommandLine;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

internal sealed class BillsCommand() : PeriodListing<BillLine, BillTotal>("lines dated", "line")
{
    public static Command Create() =>
        new BillsCommand().Build("bills", "List what bidders owe or are owed, after deliveries, voids and credits.");

    protected override async Task<(Page<BillLine> Lines, IReadOnlyList<BillTotal> Totals)> ReadAsync(
        ServerCall call,
        PeriodPage page
    )
    {
        var query = new BillQuery
        {
            Period = page.Period,
            Bidder = page.Bidder,
            Totals = page.WithTotals,
        };
        var read = await call.Client.GetBillsAsync(query, page.After, page.Limit, call.Cancel);
        return (new(read.Items, read.Next) { Stale = read.Stale }, read.Totals);
    }

    protected override IReadOnlyList<BillTotal> Sum(IEnumerable<BillLine> lines) => BillsReport.Totals(lines);

    protected override string Csv(IEnumerable<BillLine> lines) =>
        CsvText.Of([BillsCsv.Header, .. lines.Select(BillsCsv.Row)]);

    protected override void Print(ServerCall call, Page<BillLine> lines, IReadOnlyList<BillTotal> totals, bool isWhole)
    {
        var bills = new BillPage(lines.Items, totals, lines.Next) { Stale = lines.Stale };
        call.Print(bills, () => BillsReport.Of(bills, isWhole));
    }
}
