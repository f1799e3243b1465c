using AuctionPlatform.Server.ReadModels;

namespace AuctionPlatform.Server.Series;

/// <summary>A scheduled round or a batch of draws, in the list of a series' rounds.</summary>
public sealed record SeriesRow(long Position, string? Round, int? Batch);

/// <summary>How many draws a series made on a day, and what they have billed.</summary>
public sealed record SeriesDay(DateOnly Day, long Draws, Exact Billed);

/// <summary>The read models of series.</summary>
public sealed class SeriesQueries(Database database)
{
    public Task<List<string>> IdsAsync(string? after, int limit) =>
        database.ListSource.ListAsync(
            "select id from auction.series where id > $1 order by id limit $2",
            [after ?? "", limit],
            row => row.GetString(0)
        );

    /// <summary>The rows of a period that lie beyond a position.</summary>
    public Task<List<SeriesRow>> RowsAsync(string series, Period period, Paging paging) =>
        database.ListSource.ListAsync(
            $"""
            select position, round, batch from auction.series_rounds
            where series = $1 and position {paging.Beyond} $2 and at >= $3 and at < $4
            order by position {paging.Order} limit $5
            """,
            [series, paging.Bound, period.Start(), period.End(), paging.Limit],
            row => new SeriesRow(row.GetInt64(0), row.TextOrNull(1), row.GetFieldValue<int?>(2))
        );

    public async Task<long> CountDrawsAsync(string series, Period period)
    {
        var counts = await database.ListSource.ListAsync(
            """
            select coalesce(sum(count), 0)::bigint from auction.series_rounds
            where series = $1 and batch is not null and at >= $2 and at < $3
            """,
            [series, period.Start(), period.End()],
            row => row.GetInt64(0)
        );
        return counts.Single();
    }

    /// <summary>What the latest scheduled rounds that settled have charged, oldest first.</summary>
    public Task<List<(string Round, DateTimeOffset At, Exact Revenue)>> RevenuesAsync(string series, int limit) =>
        database.ListSource.ListAsync(
            """
            select round, at, revenue::text from (
                select * from auction.series_rounds where series = $1 and round is not null and revenue is not null order by position desc limit $2) latest
            order by position
            """,
            [series, limit],
            row => (row.GetString(0), row.GetFieldValue<DateTimeOffset>(1), Exact.Parse(row.GetString(2)))
        );

    /// <summary>The latest days with draws, newest first.</summary>
    public Task<List<SeriesDay>> DaysAsync(string series, int limit) =>
        database.ListSource.ListAsync(
            "select day, draws, billed::text from auction.series_days where series = $1 order by day desc limit $2",
            [series, limit],
            row => new SeriesDay(row.GetFieldValue<DateOnly>(0), row.GetInt64(1), Exact.Parse(row.GetString(2)))
        );
}
