using System.CommandLine;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

internal sealed class ChargesCommand
{
    private readonly PeriodFlags _period = new("awards settled");
    private readonly Option<string?> _bidder = Flags.Text("--bidder", "id", "Only this bidder's.");
    private readonly Option<bool> _csv = Flags.Switch("--csv", "Print a row for each award, for a spreadsheet.");
    private readonly PageFlags _paging = new();

    public static Command Create()
    {
        var charges = new ChargesCommand();
        var command = new Command("charges", "List what bidders owe or are owed for a period, with totals.")
        {
            charges._period.From,
            charges._period.To,
            charges._bidder,
            charges._csv,
            charges._paging.Limit,
            charges._paging.After,
        };
        return new ServerFlags(command)
            .Bind(command, charges.RunAsync)
            .WithExamples("auction charges --from 2030-01-01 --to 2030-02-01 --csv", "auction charges --bidder acme");
    }

    private async Task RunAsync(ServerCall call)
    {
        var wantsCsv = call.Get(_csv);
        if (wantsCsv && call.WantsJson)
        {
            throw new CommandException("Give only one of --csv and --json.");
        }

        var query = new ChargeQuery
        {
            Period = _period.Read(call.Parsed),
            Bidder = call.Get(_bidder),
            Totals = false,
        };
        var lines = await call.ReadAllAsync(_paging, async (after, limit) =>
        {
            var page = await call.Client.GetChargesAsync(query, after, limit, call.Cancel);
            return new Page<ChargeLine>(page.Items, page.Next) { Stale = page.Stale };
        });
        if (wantsCsv)
        {
            var csv = CsvText.Of([ChargesCsv.Header, .. lines.Items.Select(ChargesCsv.Row)]);
            call.Shell.Output.WriteLine(CsvOutput.Marked(csv, call.Shell));
            return;
        }

        // Totals that are summed from the lines agree with them, even if a round settled between two pages.
        var isWhole = lines.Next is null && call.Get(_paging.After) is null;
        var totals = isWhole
            ? ChargesReport.Totals(lines.Items)
            : (await call.Client.GetChargesAsync(query with { Totals = true }, limit: 1, cancel: call.Cancel)).Totals;
        var charges = new Charges(lines.Items, totals, lines.Next) { Stale = lines.Stale };
        call.Print(charges, () => ChargesReport.Of(charges, isWhole));
    }
}
