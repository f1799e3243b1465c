using System.CommandLine;
using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class BacktestCommand
{
    private readonly PeriodFlags _period = new("rounds created");
    private readonly Option<string?> _search = Flags.Text(
        "--search",
        "text",
        "Only rounds whose id or title holds it."
    );
    private readonly Option<string?> _series = Flags.Text(
        "--series",
        "id",
        "Only the rounds of this series. Draws are replayed only so."
    );
    private readonly Option<Exact[]?> _reserves = ListFlags.Numbers("--reserve", "The reserves to try.");
    private readonly Option<int[]?> _winners = ListFlags.Counts("--max-winners", "The numbers of winners to try.");
    private readonly Option<string[]?> _mechanisms = ListFlags.Names("--mechanism", "The mechanisms to try.");

    public static Command Create()
    {
        var backtest = new BacktestCommand();
        var command = new Command("backtest", "Replay settled rounds under other terms, and compare the totals.")
        {
            backtest._period.From,
            backtest._period.To,
            backtest._search,
            backtest._series,
            backtest._reserves,
            backtest._winners,
            backtest._mechanisms,
        };
        return new ServerFlags(command)
            .Bind(command, backtest.RunAsync)
            .WithExamples(
                "auction backtest --reserve 0.1,0.3,0.5 --max-winners 1,3,5",
                "auction backtest --from 2030-01-01 --search slots --mechanism ef1,mms --json"
            );
    }

    private static async Task<IReadOnlyList<BacktestRow>> ReplayAsync(ServerCall call, BacktestRequest request)
    {
        using var line = new ProgressLine(call.Shell, "Rounds replayed");
        return await call.Client.BacktestAsync(request, new ShownProgress(line), call.Cancel);
    }

    private async Task RunAsync(ServerCall call)
    {
        var period = _period.Read(call.Parsed);
        var request = new BacktestRequest
        {
            From = period.From,
            To = period.To,
            Search = call.Get(_search),
            Series = call.Get(_series),
            Reserve = call.Get(_reserves),
            MaxWinners = call.Get(_winners),
            Mechanism = call.Get(_mechanisms),
        };
        request.Check();

        var rows = await ReplayAsync(call, request);
        call.Print(rows, () => BacktestReport.Of(rows));
        foreach (var warning in BacktestWords.Warnings(rows))
        {
            call.Shell.Report($"Warning: {warning}");
        }
    }

    private sealed class ShownProgress(ProgressLine line) : IProgress<BacktestProgress>
    {
        public void Report(BacktestProgress value) => line.Show(value.Done, value.Total);
    }
}
