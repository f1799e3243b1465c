using AuctionPlatform.Client;
using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>The seller's choice between fairness and revenue, shown on the demo's own rounds.</summary>
internal static class DemoBacktest
{
    private const string Mechanism = "ef1";

    private static readonly Exact[] Reserves = [0.1m, 0.4m, 0.7m, 1m];

    public static async Task<string> RunAsync(AuctionClient client, int bidders, CancellationToken cancel)
    {
        int[] winners = [1, 2, 3, 4, bidders];
        var request = new BacktestRequest
        {
            Reserve = Reserves,
            MaxWinners = winners,
            Mechanism = [Mechanism],
        };
        var tried = (await client.BacktestAsync(request, cancel: cancel)).Where(row => !row.IsAsRecorded).ToList();
        var secondPrice = PlainWords.Roughly(tried[0].Revenue);

        var table = new TextTable([">Winners", .. Reserves.Select(reserve => $">Reserve {reserve}")]);
        foreach (var line in tried.GroupBy(row => row.MaxWinners))
        {
            var revenues = line.Select(row => PlainWords.Roughly(row.Revenue));
            table.Add([$"{line.Key}", .. revenues.Select(sum => $"{sum:N0} {$"({sum / secondPrice:0%})", 6}")]);
        }

        var rounds = tried[0].Rounds;
        var currency = tried[0].Currency;
        var flags = $"--reserve {string.Join(',', Reserves)} --max-winners {string.Join(',', winners)}";
        return $"""
            What would other terms have earned? This replays all {rounds} rounds:
              auction backtest --mechanism {Mechanism} {flags}

            {table}

            Revenue in {currency}, and as a share of a second-price sale of everything (one winner, the lowest reserve).
            Fewer winners earn more, but fairness is then among the winners alone.
            """;
    }
}
