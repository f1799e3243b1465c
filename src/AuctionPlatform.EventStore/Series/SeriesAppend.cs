using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Events;
using Npgsql;

namespace AuctionPlatform.EventStore.Series;

/// <summary>What the append's statement gains when its batch has a write of a series.</summary>
internal static class SeriesAppend
{
    // No stream has this size.
    private const int NeverHolds = -1;

    /// <summary>
    /// Steps that come first. They give the streams whose <see cref="SeriesFence"/> does not hold. A statement that
    /// waited for a lock sees how that row has changed, but no row that is new. So the first batch of draws also names
    /// its stream in the <c>type</c> of the log's row.
    /// </summary>
    public const string Before = $"""
        locked as materialized (
            select id, version, type from auction.mt_streams where id = any ($17) order by id for update),
        fences as (select * from unnest($16::varchar[], $17::varchar[], $18::int[]) as f (stream, other, size)),
        names as (select * from unnest($19::varchar[], $20::varchar[], $21::int[]) as n (stream, name, version)),
        refused as materialized (
            select stream from fences f
            where f.size <> coalesce(
                (select version from locked where id = f.other), (select 1 from locked where type = f.other), 0)
            union all
            select stream from names where {IsTaken}),
        """;

    public const string Condition = "and stream not in (select stream from refused)";

    // A draw's own id is a stream with no events, so the index that keeps rounds apart keeps draws from them too. Its
    // version is that of the draw's batch, negated.
    public const string After = $"""
        , named as (
            insert into auction.mt_streams (id, type, version)
            select name, stream, -version from names where (stream in (select id from fenced)) is true order by name),
        drawn as (
            update auction.mt_streams set type = '{DrawBatch.NamePrefix}' || split_part(id, '/', 2)
            where id = any (array (
                select '{SeriesEntry.NamePrefix}' || split_part(stream, '/', 2) from fences
                where stream ^@ '{DrawBatch.NamePrefix}' and other = stream and size = 0
                    and (stream in (select id from fenced)) is true)))
        """;

    /// <summary>Whether the stream in the column <c>name</c> exists, or ever did.</summary>
    public const string IsTaken = """
        ((select true from auction.mt_streams s where s.id = name) is not null
            or (select true from auction.ledger l where l.stream = name limit 1) is not null)
        """;

    public static SeriesFence? FenceOf(StreamWrite write) => write.Events is [.., SeriesEvent last] ? last.Fence : null;

    /// <summary>Whether another commit took a draw's id while this one ran. That fails the whole statement, and not one fence.</summary>
    public static bool IsRaceForId(PostgresException refusal, IReadOnlyList<StreamWrite> writes) =>
        refusal.SqlState is PostgresErrorCodes.UniqueViolation or PostgresErrorCodes.DeadlockDetected
        && writes.Any(write => FenceOf(write) is { Names.Count: > 0 });

    /// <summary>The write, and any round that goes with it.</summary>
    public static IEnumerable<StreamWrite> WithRound(StreamWrite write) =>
        FenceOf(write)?.Round is { } round ? [write, round] : [write];

    /// <summary>The parameters from $16 on.</summary>
    public static object[] Parameters(IReadOnlyList<StreamWrite> writes)
    {
        List<(string Stream, string Other, int Size)> fences = [];
        List<(string Stream, string Name, int Version)> names = [];
        HashSet<string> written = [];
        foreach (var write in writes)
        {
            if (FenceOf(write) is not { } fence)
            {
                continue;
            }

            // Only rivals write both streams of a series at once, and neither would see the other in one statement.
            var logSize = written.Add(fence.Series) ? fence.LogSize : NeverHolds;
            foreach (var fenced in WithRound(write))
            {
                fences.Add((fenced.Stream, Streams.OfSeries(fence.Series), logSize));
                fences.Add((fenced.Stream, Streams.OfDraws(fence.Series), fence.Batches));
            }

            names.AddRange(fence.Names.Select(name => (write.Stream, name, fence.Batches + 1)));
        }

        return
        [
            fences.Select(fence => fence.Stream).ToArray(),
            fences.Select(fence => fence.Other).ToArray(),
            fences.Select(fence => fence.Size).ToArray(),
            names.Select(name => name.Stream).ToArray(),
            names.Select(name => name.Name).ToArray(),
            names.Select(name => name.Version).ToArray(),
        ];
    }
}
