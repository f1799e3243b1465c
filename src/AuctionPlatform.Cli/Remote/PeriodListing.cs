using System.CommandLine;
using System.Diagnostics;
using AuctionPlatform.Domain;

namespace AuctionPlatform.Cli;

/// <summary>A command that lists a period's lines of money with their totals, as text, JSON or CSV.</summary>
/// <param name="chosen">What the period chooses, such as "awards settled".</param>
/// <param name="line">What a row of the CSV stands for.</param>
internal abstract class PeriodListing<TLine, TTotal>(string chosen, string line)
{
    private readonly PeriodFlags _period = new(chosen);
    private readonly Option<string?> _bidder = Flags.Text("--bidder", "id", "Only this bidder's.");
    private readonly Option<bool> _csv = Flags.Switch("--csv", $"Print a row for each {line}, for a spreadsheet.");
    private readonly PageFlags _paging = new();

    protected Command Build(string name, string description)
    {
        var command = new Command(name, description)
        {
            _period.From,
            _period.To,
            _bidder,
            _csv,
            _paging.Limit,
            _paging.After,
        };
        return new ServerFlags(command)
            .Bind(command, RunAsync)
            .WithExamples($"auction {name} --from 2030-01-01 --to 2030-02-01 --csv", $"auction {name} --bidder acme");
    }

    protected abstract Task<(Page<TLine> Lines, IReadOnlyList<TTotal> Totals)> ReadAsync(
        ServerCall call,
        PeriodPage page
    );

    protected abstract IReadOnlyList<TTotal> Sum(IEnumerable<TLine> lines);

    protected abstract string Csv(IEnumerable<TLine> lines);

    protected abstract void Print(ServerCall call, Page<TLine> lines, IReadOnlyList<TTotal> totals, bool isWhole);

    private async Task RunAsync(ServerCall call)
    {
        var wantsCsv = call.Get(_csv);
        if (wantsCsv && call.WantsJson)
        {
            throw new CommandException("Give only one of --csv and --json.");
        }

        var first = new PeriodPage(_period.Read(call.Parsed), call.Get(_bidder));
        if (wantsCsv)
        {
            await WaitUntilCurrentAsync(call, first);
        }

        var lines = await call.ReadAllAsync(_paging, async (after, limit) =>
            (await ReadAsync(call, first with { After = after, Limit = limit })).Lines
        );
        if (wantsCsv)
        {
            call.Shell.Output.WriteLine(CsvOutput.Marked(Csv(lines.Items), call.Shell));
            return;
        }

        // Totals that are summed from the lines agree with them, even if one was added between two pages.
        var isWhole = lines.Next is null && call.Get(_paging.After) is null;
        var totals = isWhole ? Sum(lines.Items) : (await ReadAsync(call, first with { WithTotals = true })).Totals;
        Print(call, lines, totals, isWhole);
    }

    private async Task WaitUntilCurrentAsync(ServerCall call, PeriodPage first)
    {
        var started = Stopwatch.GetTimestamp();
        while ((await ReadAsync(call, first)).Lines.Stale)
        {
            if (Stopwatch.GetElapsedTime(started) >= call.Client.RetryFor)
            {
                throw new CommandException($"{BillWords.Incomplete} Try again in a moment.", ExitCodes.Refused);
            }

            await Task.Delay(TimeSpan.FromSeconds(1), call.Cancel);
        }
    }
}

internal sealed record PeriodPage(
    Period Period,
    string? Bidder,
    string? After = null,
    int Limit = 1,
    bool WithTotals = false
);
