using System.Collections.Concurrent;
using System.Diagnostics;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Faults.Rig;

/// <summary>Typed clients on default settings that run whole rounds, one after another. No call of theirs may fail.</summary>
internal sealed class SellingLoad(Testbed bed, ConcurrentQueue<string> violations)
{
    private const int Sellers = 8;
    private const int BiddersPerRound = 4;

    private static readonly NewRound Terms = new() { Goods = [new Good("top", 3), new Good("side", 1)] };

    private readonly AuctionClient _operator = new(bed.Front.Url, bed.OperatorKey);
    private readonly ConcurrentQueue<TimeSpan> _calls = new();
    private volatile bool _finishing;

    /// <summary>The receipts of each round that has settled. An instant round has none.</summary>
    public ConcurrentDictionary<string, Receipt[]> Sold { get; } = new();

    public string Summary =>
        $"{_calls.Count} calls succeeded. The slowest took {_calls.DefaultIfEmpty().Max().TotalSeconds:F1} s.";

    /// <summary>Keeps selling until <paramref name="disturb"/> has ended.</summary>
    public async Task RunDuringAsync(Func<Task> disturb)
    {
        var key = VerifierKey.Parse(await _operator.GetLogKeyAsync());
        var sellers = Task.WhenAll(Enumerable.Range(0, Sellers).Select(_ => KeepSellingAsync(key)));
        try
        {
            await disturb();
        }
        finally
        {
            _finishing = true;
            await sellers;
        }
    }

    private async Task KeepSellingAsync(VerifierKey key)
    {
        while (!_finishing)
        {
            try
            {
                await SellAsync(key);
                var instant = await Timed(_operator.CreateRoundAsync(Terms with { Bids = [new("a", 2), new("b", 1)] }));
                Sold[instant.Id] = [];
                await Task.Delay(TimeSpan.FromMilliseconds(200));
            }
            catch (Exception failure)
            {
                violations.Enqueue($"A call failed: {failure.Message}");
                return;
            }
        }
    }

    private async Task SellAsync(VerifierKey key)
    {
        var round = await Timed(_operator.CreateRoundAsync(Terms));
        var receipts = await Task.WhenAll(
            Enumerable.Range(1, BiddersPerRound).Select(amount => BidAsync(round.Id, amount))
        );
        await Timed(_operator.CloseAsync(round.Id));
        var bundle = await Timed(_operator.GetAuditBundleAsync(round.Id));
        Array.ForEach(receipts, receipt => BundleVerifier.Verify(bundle, key, receipt));

        // Three entries for each bidder, then opened, closed, partitioned and settled.
        if (bundle.Entries.Count != (3 * BiddersPerRound) + 4)
        {
            violations.Enqueue(
                $"Round {round.Id} has {bundle.Entries.Count} entries: a retried call was stored twice."
            );
        }

        Sold[round.Id] = receipts;
    }

    private async Task<Receipt> BidAsync(string round, int amount)
    {
        var account = await Timed(_operator.CreateBidderAsync($"{round}-{amount}"));
        var bidder = new AuctionClient(bed.Front.Url, account.Key);
        var first = await Timed(bidder.BidAsync(round, amount + 1));
        var withdrawal = await Timed(bidder.WithdrawIfUnchangedAsync(round, first.Index));
        await Timed(bidder.BidIfUnchangedAsync(round, amount, withdrawal.Index));
        return await Timed(bidder.GetMyBidAsync(round));
    }

    private async Task<T> Timed<T>(Task<T> call)
    {
        var began = Stopwatch.GetTimestamp();
        var result = await call;
        _calls.Enqueue(Stopwatch.GetElapsedTime(began));
        return result;
    }
}
