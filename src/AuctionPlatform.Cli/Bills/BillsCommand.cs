using System.CommandLine;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

internal sealed class BillsCommand
{
    private readonly PeriodFlags _period = new("lines dated");
    private readonly Option<string?> _bidder = Flags.Text("--bidder", "id", "Only this bidder's.");
    private readonly Option<bool> _csv = Flags.Switch("--csv", "Print a row for each line, for a spreadsheet.");
    private readonly PageFlags _paging = new();

    public static Command Create()
    {
        var bills = new BillsCommand();
        var command = new Command("bills", "List what bidders owe or are owed, after deliveries, voids and credits.")
        {
            bills._period.From,
            bills._period.To,
            bills._bidder,
            bills._csv,
            bills._paging.Limit,
            bills._paging.After,
        };
        return new ServerFlags(command)
            .Bind(command, bills.RunAsync)
            .WithExamples("auction bills --from 2030-01-01 --to 2030-02-01 --csv", "auction bills --bidder acme");
    }

    private async Task RunAsync(ServerCall call)
    {
        var wantsCsv = call.Get(_csv);
        if (wantsCsv && call.WantsJson)
        {
            throw new CommandException("Give only one of --csv and --json.");
        }

        var query = new BillQuery
        {
            Period = _period.Read(call.Parsed),
            Bidder = call.Get(_bidder),
            Totals = false,
        };
        var lines = await call.ReadAllAsync(_paging, async (after, limit) =>
        {
            var page = await call.Client.GetBillsAsync(query, after, limit, call.Cancel);
            return new Page<BillLine>(page.Items, page.Next) { Stale = page.Stale };
        });
        if (wantsCsv)
        {
            var csv = CsvText.Of([BillsCsv.Header, .. lines.Items.Select(BillsCsv.Row)]);
            call.Shell.Output.WriteLine(CsvOutput.Marked(csv, call.Shell));
            return;
        }

        // Totals that are summed from the lines agree with them, even if one was entered between two pages.
        var isWhole = lines.Next is null && call.Get(_paging.After) is null;
        var totals = isWhole
            ? BillsReport.Totals(lines.Items)
            : (await call.Client.GetBillsAsync(query with { Totals = true }, limit: 1, cancel: call.Cancel)).Totals;
        var bills = new BillPage(lines.Items, totals, lines.Next) { Stale = lines.Stale };
        call.Print(bills, () => BillsReport.Of(bills, isWhole));
    }
}
