using System.Globalization;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Server.Series;

/// <summary>
/// A series' scheduled rounds and draws as one list. A draw has no row of its own in any read model, so its place in the
/// list is its batch's position and its place in that batch, as one number.
/// </summary>
public sealed class SeriesRoundList(
    SeriesQueries queries,
    RoundQueries rounds,
    DrawReader draws,
    DrawRounds drawRounds,
    IGrainFactory grains,
    DatabaseFormat format
)
{
    private const int RowsAtOnce = 32;

    // A page ends once it has passed over so many, which a bidder that is seldom a candidate would otherwise never do.
    private const int MostLookedAt = 20_000;

    /// <exception cref="RefusalException">The viewer knows no such series, or its draws are damaged.</exception>
    public async Task<Page<RoundView>> ListAsync(RoundFilter filter, Paging paging, DateTimeOffset now)
    {
        var id = filter.Series!;
        if ((await grains.AskSeriesAsync(format, id, new ViewSeries { Viewer = filter.Viewer })).Refusal is { } unknown)
        {
            throw new RefusalException(unknown);
        }

        try
        {
            return await PageAsync(filter, paging, now);
        }
        catch (DamagedStreamException damage)
        {
            throw new RefusalException(LiveSeries.Explain(id, damage)!);
        }
    }

    private async Task<Page<RoundView>> PageAsync(RoundFilter filter, Paging paging, DateTimeOffset now)
    {
        List<RoundView> shown = [];
        long? last = null;
        var lookedAt = 0;
        var items = 0L;
        await foreach (var (place, view) in WalkAsync(filter, paging, now))
        {
            var isFull = shown.Count == paging.Limit || items > Limits.GoodsPerRound;
            if ((isFull && view is not null) || lookedAt == MostLookedAt)
            {
                return new(shown, last?.ToString(CultureInfo.InvariantCulture));
            }

            lookedAt++;
            last = place;
            if (view is not null)
            {
                shown.Add(view);
                items += view.Goods.Count + (view.Roster?.Count ?? 0);
            }
        }

        return new(shown, null);
    }

    /// <summary>The batches of a series' draws in a period, newest first.</summary>
    public async IAsyncEnumerable<StoredDraws> BatchesAsync(string series, Period period)
    {
        var paging = new Paging(null, RowsAtOnce, NewestFirst: true);
        while (await queries.RowsAsync(series, period, paging) is [.., var last] rows)
        {
            foreach (var stored in (await BatchesOfAsync(series, rows)).Values)
            {
                yield return stored;
            }

            paging = paging with { After = last.Position };
        }
    }

    /// <summary>Whether a draw meets all of a filter but its period.</summary>
    public static bool Matches(RoundFilter filter, DrawnRound round, RoundView view)
    {
        var isSeen = filter.Viewer is null || view.Roster!.Any(line => line.Bidder == filter.Viewer);
        var isOwn = !filter.Mine || round.Bids.Any(one => one.Bid.Bidder == filter.Viewer);
        var isFound =
            filter.Search is null
            || RoundQueries
                .Searchable($"{view.Id} {view.Title}")
                .Contains(RoundQueries.Searchable(filter.Search), StringComparison.Ordinal);
        return isSeen && isOwn && isFound && (filter.Status ?? view.Status) == view.Status;
    }

    private static bool IsBeyond(Paging paging, long place) =>
        paging.NewestFirst ? place < paging.Bound : place > paging.Bound;

    private Task<Dictionary<(string Series, int Batch), StoredDraws>> BatchesOfAsync(
        string series,
        List<SeriesRow> rows
    ) => draws.ReadAsync([.. rows.Where(row => row.Batch is not null).Select(row => (series, row.Batch!.Value))]);

    /// <summary>Every round beyond the cursor, with its view unless the filter leaves it out.</summary>
    private async IAsyncEnumerable<(long Place, RoundView? View)> WalkAsync(
        RoundFilter filter,
        Paging paging,
        DateTimeOffset now
    )
    {
        var series = filter.Series!;

        // It starts one row early, as the cursor may lie within a batch.
        var window = paging with
        {
            After = (paging.After / SeriesLimits.DrawsInBatch) + (paging.NewestFirst ? 1 : -1),
            Limit = RowsAtOnce,
        };
        while (await queries.RowsAsync(series, filter.Period, window) is [.., var last] rows)
        {
            var scheduled = await ScheduledAsync(
                filter,
                window with
                {
                    Limit = rows.Count(row => row.Round is not null),
                },
                now
            );
            var batches = await BatchesOfAsync(series, rows);
            foreach (var row in rows)
            {
                var start = row.Position * SeriesLimits.DrawsInBatch;
                var views = row.Batch is { } batch
                    ? await ViewsAsync(filter, batches.GetValueOrDefault((series, batch)))
                    : [() => scheduled.GetValueOrDefault(row.Round!)];
                var places = Enumerable.Range(0, views.Count).Where(place => IsBeyond(paging, start + place));
                foreach (var place in paging.NewestFirst ? places.Reverse() : places)
                {
                    yield return (start + place, views[place]());
                }
            }

            window = window with { After = last.Position };
        }
    }

    /// <summary>The first so many scheduled rounds that match. Those among as many rows are all in it.</summary>
    private async Task<Dictionary<string, RoundView>> ScheduledAsync(
        RoundFilter filter,
        Paging paging,
        DateTimeOffset now
    )
    {
        List<RoundView> views = [];
        var rest = paging;
        while (rest is { Limit: > 0 })
        {
            var page = await rounds.ListAsync(filter, rest, now);
            views.AddRange(page.Items);
            rest = page.Next is { } next
                ? paging with
                {
                    After = long.Parse(next, null),
                    Limit = paging.Limit - views.Count,
                }
                : null;
        }

        return views.ToDictionary(view => view.Id);
    }

    private async Task<List<Func<RoundView?>>> ViewsAsync(RoundFilter filter, StoredDraws? stored)
    {
        // It was pruned a moment ago.
        if (stored is null)
        {
            return [];
        }

        var open = await drawRounds.OpenerOfAsync(stored);
        return
        [
            .. Enumerable
                .Range(0, stored.Batch.Count)
                .Select(place => (Func<RoundView?>)(() => ViewOf(new(stored, place)))),
        ];

        RoundView? ViewOf(FoundDraw draw)
        {
            var round = open(draw);
            var view = DrawRounds.ViewOf(round.Opened, draw.Figures);
            return Matches(filter, round, view) ? view : null;
        }
    }
}
