using JasperFx.Events.Daemon.HighWater;
using Npgsql;

namespace AuctionPlatform.EventStore.ReadModels;

/// <summary>
/// Tells Marten's daemon how far it may read: up to a position below which no event can still appear.
/// <para>
/// A commit draws its positions before it ends, so a hole in the sequence is a commit that failed or one that still
/// runs. Whoever draws a position holds a lock on the sequence until its transaction has ended. So once all who held
/// that lock just after position P was seen have let go, every hole below P is final. That rests on no clock, and waits
/// for no other transaction. Marten's own detector compares times, and waits for every older transaction.
/// </para>
/// </summary>
internal sealed class CommittedPrefix(NpgsqlDataSource source, Uri databaseUri) : IHighWaterDetector
{
    private const string ReadPositions = """
        select mark, coalesce(latest, mark), events, now()
        from (select coalesce(max(last_seq_id), 0) as mark
            from auction.mt_event_progression where name = 'HighWaterMark') m,
          lateral (select max(seq_id) as latest, count(*) as events from auction.mt_events where seq_id > mark) e
        """;

    private const string ReadWriters = """
        select virtualtransaction from pg_locks
        where relation = 'auction.mt_events_sequence'::regclass and mode = 'RowExclusiveLock'
          and database = (select oid from pg_database where datname = current_database())
        """;

    private const string RaiseMark = """
        insert into auction.mt_event_progression as p (name, last_seq_id, last_updated)
        values ('HighWaterMark', $1, now())
        on conflict (name) do update set last_seq_id = $1, last_updated = now() where p.last_seq_id < $1
        """;

    private volatile Candidate? _candidate;

    public Uri DatabaseUri => databaseUri;

    public Task<HighWaterStatistics> DetectInSafeZone(CancellationToken token) => Detect(token);

    public async Task<HighWaterStatistics> Detect(CancellationToken token)
    {
        await using var connection = await source.OpenConnectionAsync(token);
        var seen = await ReadPositionsAsync(connection);
        var hasHoles = seen.Events < seen.Latest - seen.Mark;
        var safe = hasHoles ? Math.Max(seen.Mark, await PassHolesAsync(connection, seen)) : seen.Latest;
        if (safe > seen.Mark)
        {
            await connection.ExecuteAsync(RaiseMark, safe);
        }

        return new()
        {
            LastMark = seen.Mark,
            SafeStartMark = seen.Mark,
            CurrentMark = safe,
            HighestSequence = seen.Latest,
            Timestamp = seen.At,
            LastUpdated = seen.At,
        };
    }

    private static async Task<Positions> ReadPositionsAsync(NpgsqlConnection connection)
    {
        await using var command = connection.Command(ReadPositions);
        var rows = await command.PollAsync(row => new Positions(
            row.GetInt64(0),
            row.GetInt64(1),
            row.GetInt64(2),
            row.GetFieldValue<DateTimeOffset>(3)
        ));
        return rows.Single();
    }

    private async Task<long> PassHolesAsync(NpgsqlConnection connection, Positions seen)
    {
        // A session that has cached positions holds no lock, and may fill a hole at any time.
        if (await connection.ScalarAsync<bool>(Prerequisites.FindSequenceCache))
        {
            return seen.Mark;
        }

        var earlier = _candidate;
        await using var command = connection.Command(ReadWriters);
        var writers = await command.ListAsync(row => row.GetString(0));
        if (writers.Count == 0)
        {
            return seen.Latest;
        }

        // Under load someone is always writing, so the writers of one moment are waited for, and no later ones.
        if (earlier is not null && earlier.Writers.Overlaps(writers))
        {
            return seen.Mark;
        }

        _candidate = new(seen.Latest, [.. writers]);
        return earlier?.Position ?? seen.Mark;
    }

    private sealed record Positions(long Mark, long Latest, long Events, DateTimeOffset At);

    /// <summary>A position that is safe once these transactions have ended.</summary>
    private sealed record Candidate(long Position, HashSet<string> Writers);
}
