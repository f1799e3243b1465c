using System.Collections.Concurrent;
using System.Diagnostics;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Faults.Scenarios;

/// <summary>Stops each node with SIGTERM and starts it again, while typed clients on default settings run whole rounds.</summary>
internal sealed class RollingRestart(Testbed bed, TextWriter output)
{
    private const int Sellers = 8;
    private const int BiddersPerRound = 4;

    private readonly AuctionClient _operator = new(bed.Front.Url, bed.OperatorKey);
    private readonly ConcurrentQueue<string> _violations = new();
    private readonly ConcurrentQueue<TimeSpan> _calls = new();
    private volatile bool _finishing;

    public async Task<IReadOnlyCollection<string>> RunAsync()
    {
        var key = VerifierKey.Parse(await _operator.GetLogKeyAsync());
        var load = Task.WhenAll(Enumerable.Range(0, Sellers).Select(_ => KeepSellingAsync(key)));
        foreach (var node in bed.Nodes)
        {
            await Task.Delay(TimeSpan.FromSeconds(1));
            var began = Stopwatch.GetTimestamp();
            if (await node.Process.TerminateAsync() is not 0 and var code)
            {
                _violations.Enqueue($"The node at {node.Url} exited with code {code} on SIGTERM.");
            }

            await output.WriteLineAsync(
                $"The node at {node.Url} drained in {Stopwatch.GetElapsedTime(began).TotalSeconds:F1} s."
            );
            await node.StartAsync();
        }

        _finishing = true;
        await load;
        await output.WriteLineAsync(
            $"{_calls.Count} calls succeeded. The slowest took {_calls.DefaultIfEmpty().Max().TotalSeconds:F1} s."
        );
        return _violations;
    }

    private async Task KeepSellingAsync(VerifierKey key)
    {
        while (!_finishing)
        {
            try
            {
                await SellAsync(key);
            }
            catch (Exception failure)
            {
                _violations.Enqueue($"A call failed during the rolling restart: {failure.Message}");
                return;
            }
        }
    }

    private async Task SellAsync(VerifierKey key)
    {
        var round = await Timed(
            _operator.CreateRoundAsync(new NewRound { Goods = [new Good("top", 3), new Good("side", 1)] })
        );
        var receipts = await Task.WhenAll(
            Enumerable
                .Range(1, BiddersPerRound)
                .Select(async amount =>
                {
                    var bidder = new AuctionClient(
                        bed.Front.Url,
                        (await Timed(_operator.CreateBidderAsync($"{round.Id}-{amount}"))).Key
                    );
                    await Timed(bidder.BidAsync(round.Id, amount + 1));
                    await Timed(bidder.WithdrawAsync(round.Id));
                    return await Timed(bidder.BidAsync(round.Id, amount));
                })
        );
        await Timed(_operator.CloseAsync(round.Id));
        var bundle = await Timed(_operator.GetAuditBundleAsync(round.Id));
        Array.ForEach(receipts, receipt => BundleVerifier.Verify(bundle, key, receipt));

        // Three entries for each bidder, then opened, closed, partitioned and settled.
        if (bundle.Entries.Count != (3 * BiddersPerRound) + 4)
        {
            _violations.Enqueue(
                $"Round {round.Id}: it has {bundle.Entries.Count} entries, so a retried call was stored twice."
            );
        }

        await Task.Delay(TimeSpan.FromMilliseconds(200));
    }

    private async Task<T> Timed<T>(Task<T> call)
    {
        var began = Stopwatch.GetTimestamp();
        var result = await call;
        _calls.Enqueue(Stopwatch.GetElapsedTime(began));
        return result;
    }
}
