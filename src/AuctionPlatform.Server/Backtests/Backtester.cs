using System.Runtime.CompilerServices;
using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Backtests;

/// <summary>
/// Replays settled rounds under other terms. The list only chooses the rounds: each is read from its events, with
/// every tag checked. Memory holds one page of the list, a few batches of rounds and the totals.
/// </summary>
public sealed class Backtester(
    RoundQueries queries,
    ReadModelProgress readModels,
    IEventStore store,
    MasterKey key,
    RoundLoader loader,
    SeriesQueries series,
    SeriesRoundList draws,
    DrawRounds drawRounds,
    Workers workers,
    Clock clock
) : IDisposable
{
    private const int BatchRounds = 32;
    private const int BatchItems = 10_000;
    private const int CatchUpTries = 12;

    private static readonly TimeSpan FullLanePause = TimeSpan.FromSeconds(1);

    // All of a node's backtests together take half of the lane, so that previews and solves always find room.
    private static readonly int BatchesAtOnce = Math.Max(2, Environment.ProcessorCount / 2);

    private readonly SemaphoreSlim _batches = new(BatchesAtOnce);

    /// <summary>Fills the tally, and returns its rows.</summary>
    public async Task<Result<BacktestRow[]>> RunAsync(BacktestTally tally, CancellationToken cancel)
    {
        if (!await CatchUpAsync(cancel))
        {
            return Refusal.Unavailable("The list of rounds is still catching up, so a backtest would miss some.");
        }

        var request = tally.Request;
        var filter = new RoundFilter(null, RoundStatus.Settled, request.Search)
        {
            Period = new(request.From, request.To),
            Series = request.Series,
        };
        var drawCount = request.Series is null ? 0 : await series.CountDrawsAsync(request.Series, filter.Period);
        tally.Expect(await queries.CountAsync(filter, clock.Now) + drawCount);

        var partitions = new PartitionCache();
        var options = new ParallelOptions { MaxDegreeOfParallelism = BatchesAtOnce, CancellationToken = cancel };
        await Parallel.ForEachAsync(BatchesAsync(filter, cancel), options, (batch, stop) =>
            InTurnAsync(() => ReplayAsync(batch, tally, partitions, stop), stop)
        );
        if (drawCount == 0)
        {
            return tally.Rows();
        }

        try
        {
            await Parallel.ForEachAsync(draws.BatchesAsync(request.Series!, filter.Period), options, (batch, stop) =>
                InTurnAsync(() => ReplayAsync(batch, filter, tally, partitions, stop), stop)
            );
            return tally.Rows();
        }
        catch (DamagedStreamException damage)
        {
            return LiveSeries.Explain(request.Series!, damage)!;
        }
    }

    public void Dispose() => _batches.Dispose();

    private static ReplayedTotals?[] TotalsOf(
        StoredRound round,
        IReadOnlyList<WhatIf> changes,
        PartitionCache partitions,
        CancellationToken cancel
    )
    {
        var totals = new ReplayedTotals?[changes.Count];
        if (round.Recorded()?.Outcome is not { Revenue: { } revenue, Welfare: { } welfare } outcome)
        {
            return totals;
        }

        var amounts = outcome.Awards.ToDictionary(award => award.Bidder, award => award.Amount!.Value);
        var bids = Settlement.OpenBids(round.State, bid => amounts[bid.Bidder]);
        var repricer = new Repricer(new Auction(round.State.Terms, bids), partitions);
        var offered = Words.Total(round.State.Terms.Goods.Select(good => good.Weight));
        totals[0] = new(new(revenue, welfare), offered - Words.Total(outcome.Awards.Select(award => award.Weight)));
        foreach (var (place, change) in changes.Index().Skip(1))
        {
            cancel.ThrowIfCancellationRequested();
            if (
                repricer.Under(change.Mechanism, change.Reserve, change.MaxWinners, out var awarded, cancel) is
                { } under
            )
            {
                totals[place] = new(under, offered - awarded);
            }
        }

        return totals;
    }

    // Unlike a list, a total cannot show that it is stale, so this waits longer than a list does.
    private async Task<bool> CatchUpAsync(CancellationToken cancel)
    {
        for (var attempt = 0; attempt < CatchUpTries; attempt++)
        {
            cancel.ThrowIfCancellationRequested();
            if (await readModels.CatchUpAsync())
            {
                return true;
            }
        }

        return false;
    }

    // Newest first, so that rounds that are created meanwhile cannot keep it going.
    private async IAsyncEnumerable<List<RoundView>> BatchesAsync(
        RoundFilter filter,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        long? after = null;
        do
        {
            cancel.ThrowIfCancellationRequested();
            var page = await queries.ListAsync(filter, new(after, ApiLimits.PageItems, NewestFirst: true), clock.Now);
            foreach (var batch in Batches(page.Items))
            {
                yield return batch;
            }

            after = page.Next is { } next ? long.Parse(next, null) : null;
        } while (after is not null);
    }

    private static IEnumerable<List<RoundView>> Batches(IEnumerable<RoundView> rounds)
    {
        List<RoundView> batch = [];
        var items = 0L;
        foreach (var round in rounds)
        {
            batch.Add(round);
            items += round.EntryCount + round.Goods.Count;
            if (batch.Count == BatchRounds || items >= BatchItems)
            {
                yield return batch;
                batch = [];
                items = 0;
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    private async Task ReplayAsync(
        List<RoundView> batch,
        BacktestTally tally,
        PartitionCache partitions,
        CancellationToken cancel
    )
    {
        List<(RoundView Listed, IReadOnlyList<StoredEvent> Events)> rounds = [];
        foreach (var listed in batch)
        {
            cancel.ThrowIfCancellationRequested();
            rounds.Add((listed, await ReadAsync(listed.Id)));
        }

        await InLaneAsync(
            () => rounds.ForEach(round => Replay(round.Listed, round.Events, tally, partitions, cancel)),
            cancel
        );
    }

    private async Task ReplayAsync(
        StoredDraws batch,
        RoundFilter filter,
        BacktestTally tally,
        PartitionCache partitions,
        CancellationToken cancel
    )
    {
        var open = await drawRounds.OpenerOfAsync(batch);
        await InLaneAsync(ReplayAll, cancel);

        void ReplayAll()
        {
            foreach (var draw in Enumerable.Range(0, batch.Batch.Count).Select(place => new FoundDraw(batch, place)))
            {
                var round = open(draw);
                var view = DrawRounds.ViewOf(round.Opened, draw.Figures);
                if (SeriesRoundList.Matches(filter, round, view))
                {
                    Replay(view, drawRounds.EventsOf(round, draw), tally, partitions, cancel);
                }
            }
        }
    }

    private async ValueTask InTurnAsync(Func<Task> replay, CancellationToken cancel)
    {
        await _batches.WaitAsync(cancel);
        try
        {
            await replay();
        }
        finally
        {
            _batches.Release();
        }
    }

    private async Task InLaneAsync(Action replay, CancellationToken cancel)
    {
        Result<Action> ReplayAll()
        {
            replay();
            return replay;
        }

        // A full lane is no reason to throw away the work so far. It waits for as long as its caller does.
        while ((await workers.TryRunAsync(isLong: true, ReplayAll, cancel)).Refused)
        {
            await Task.Delay(FullLanePause, cancel);
        }
    }

    /// <summary>A round's events; none if it was just pruned, or is damaged, which is logged.</summary>
    private async Task<IReadOnlyList<StoredEvent>> ReadAsync(string id)
    {
        try
        {
            return await store.ReadAsync(Streams.OfRound(id));
        }
        catch (DamagedStreamException damage)
        {
            _ = await loader.RefusePrunedAsync(id) ?? loader.Damaged(id, damage);
            return [];
        }
    }

    // One damaged round must not stop every backtest. It is logged, and each row counts it as skipped.
    private void Replay(
        RoundView listed,
        IReadOnlyList<StoredEvent> events,
        BacktestTally tally,
        PartitionCache partitions,
        CancellationToken cancel
    )
    {
        try
        {
            if (events.Count > 0)
            {
                using var round = new StoredRound(key, listed.Id, events);
                var view = round.State.ViewAt(clock.Now);
                tally.Add(view, TotalsOf(round, tally.ChangesFor(view), partitions, cancel));
                return;
            }
        }
        catch (DamagedStreamException damage)
        {
            loader.Explain(listed.Id, damage);
        }

        tally.Add(listed, []);
    }
}
