using System.Buffers;
using System.Globalization;
using AuctionPlatform.EventStore.Instant;
using AuctionPlatform.EventStore.Ledger;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.EventStore.Series;
using JasperFx.Events;
using Marten;
using Marten.Services;
using Marten.Services.BatchQuerying;
using Npgsql;

namespace AuctionPlatform.EventStore.Events;

/// <summary>Marten's event store. Marten reads it; writes are one statement of our own on Marten's tables.</summary>
public sealed class PostgresEventStore(Database database) : IEventStore
{
    // Marten's own append is a statement for each stream, and one stream's conflict fails them all. This is one round
    // trip for any number of streams, leaves out just those that fail the fence, and draws no sequence numbers for
    // them. No class name is stored, so renaming a class orphans nothing. The time is given, as the column's default is
    // the time that it was made. A node whose master key was rotated away passes no fence, and a stream that the ledger
    // knows is never made again.
    private static string AppendWith(string before, string condition, string after) =>
        $"""
            with {before} batch as (
              select * from unnest($1::varchar[], $2::int[], $3::int[], $4::timestamptz[], $5::bool[]) as b (stream, expected, size, due_at, clears)
              where (select key_fingerprint from auction.identity where only_row) = $9 {condition}),
            advanced as (
              update auction.mt_streams s set version = b.size, timestamp = now() from batch b
              where b.expected > 0 and s.id = b.stream and s.version = b.expected returning s.id),
            created as (
              insert into auction.mt_streams (id, version) select stream, size from batch b
              where expected = 0
                and (select true from auction.ledger l where l.stream = b.stream limit 1) is null
                and (select true from auction.ledger_owed o where o.stream = b.stream limit 1) is null
              on conflict do nothing returning id),
            fenced as (select id from advanced union all select id from created),
            appended as (
              insert into auction.mt_events (seq_id, id, stream_id, version, type, data, mt_dotnet_type, timestamp)
              select nextval('auction.mt_events_sequence'), gen_random_uuid(), e.stream, e.version, e.type, e.data, '', now()
              from unnest($6::varchar[], $7::int[], $8::varchar[], $15::jsonb[]) with ordinality as e (stream, version, type, data, place)
              where (e.stream in (select id from fenced)) is true order by e.place),
            owed as (
              insert into auction.ledger_owed (tag, stream, size, ended_at, entry)
              select * from unnest($10::bytea[], $11::text[], $12::int[], $13::timestamptz[], $14::text[])
                as o (tag, stream, size, ended_at, entry)
              where (o.stream in (select id from fenced)) is true
              on conflict do nothing),
            armed as (
              insert into auction.alarms (stream, due_at)
              select stream, due_at from batch where due_at is not null and (stream in (select id from fenced)) is true
              on conflict (stream) do update set due_at = excluded.due_at),
            cleared as (
              delete from auction.alarms a using batch b
              where b.clears and a.stream = b.stream and (b.stream in (select id from fenced)) is true)
            {after} select id from fenced
            """;

    private static readonly string Append = AppendWith("", "", "");

    private static readonly string AppendOfSeries = AppendWith(
        SeriesAppend.Before,
        SeriesAppend.Condition,
        SeriesAppend.After
    );

    // It is text, as Marten reads no number here.
    private static readonly string LeastSize = $"select {LeastSizeOf("?")}::text";

    private const string FirstType = "select type from auction.mt_events where stream_id = ? and version = 1";

    private readonly GatheredReads _gathered = new(database);
    private int _reads;

    // A new one for each commit would often be a large object, and those bring on full collections.
    private ArrayBufferWriter<byte>? _spareBuffer;

    public async Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream)
    {
        var isCrowded = Interlocked.Increment(ref _reads) > PoolSizes.Queries;
        try
        {
            var gathered = isCrowded ? await _gathered.ReadIfShortAsync(stream) : null;
            return gathered ?? await ReadByItselfAsync(stream);
        }
        finally
        {
            Interlocked.Decrement(ref _reads);
        }
    }

    /// <summary>SQL for how many entries a stream must have, by its fence and by the ledger.</summary>
    internal static string LeastSizeOf(string stream) =>
        $"""
            greatest(
              0::bigint,
              (select greatest(1, version) from auction.mt_streams where id = {stream} and version >= 0),
              (select size from auction.ledger where stream = {stream} order by size desc limit 1),
              (select size from auction.ledger_owed where stream = {stream} order by size desc limit 1))
            """;

    private async Task<IReadOnlyList<StoredEvent>> ReadByItselfAsync(string stream)
    {
        await using var session = Session();
        var query = session.CreateBatchQuery();

        // The size is read first: an append between the two reads then only adds events.
        var least = query.Query<string>(LeastSize, stream, stream, stream);
        var fetched = query.Events.FetchStream(stream);
        var rows = await RowsAsync(query, fetched);
        var events = rows is [(_, RoundPacked), ..] ? RoundPack.Unpack(rows, stream, database.Key) : InOrder(rows, 0);
        var size = long.Parse((await least).Single(), CultureInfo.InvariantCulture);
        return events.Count >= size ? events : throw new DamagedStreamException($"entry {events.Count} is missing");
    }

    public async Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, int first, int count)
    {
        await using var session = Session();
        var query = session.CreateBatchQuery();
        var firstType = query.Query<string>(FirstType, stream);
        var fetched = query.Events.FetchStream(stream, version: (long)first + count, fromVersion: first + 1L);
        var rows = await RowsAsync(query, fetched);
        if (await firstType is not [RoundPacked.Name])
        {
            return InOrder(rows, first);
        }

        var unpacked = await ReadAsync(stream);
        return [.. unpacked.Skip(first).Take(count)];
    }

    // It stops waiting, but never cancels: PostgreSQL reports success for a commit that is cancelled while it waits for
    // a standby.
    public Task<IReadOnlySet<string>> WriteAsync(IReadOnlyList<StreamWrite> writes) =>
        CommitAsync(writes).WaitAsync(database.CommandTimeout);

    private IQuerySession Session() =>
        database.Marten.QuerySession(new SessionOptions { Timeout = (int)database.CommandTimeout.TotalSeconds });

    private async Task<IReadOnlySet<string>> CommitAsync(IReadOnlyList<StreamWrite> writes)
    {
        var buffer = Interlocked.Exchange(ref _spareBuffer, null) ?? new();
        try
        {
            await using var connection = await database.JournalSource.OpenConnectionAsync();
            var stored = await AppendAsync(connection, database.Key, writes, buffer);
            buffer.ResetWrittenCount();
            if (buffer.Capacity <= NodeLimits.JournalBatchBytes)
            {
                _spareBuffer = buffer;
            }

            database.CommitCheck.NoteStored();
            return stored.ToHashSet();
        }
        catch (PostgresException refusal) when (SeriesAppend.IsRaceForId(refusal, writes))
        {
            return writes.Count == 1 ? [] : await CommitEachAsync(writes);
        }
        catch (PostgresException refusal)
        {
            await database.CommitCheck.NoteRefusedAsync(refusal);
            throw;
        }
    }

    private async Task<HashSet<string>> CommitEachAsync(IReadOnlyList<StreamWrite> writes)
    {
        HashSet<string> stored = [];
        foreach (var write in writes)
        {
            stored.UnionWith(await CommitAsync([write]));
        }

        return stored;
    }

    /// <summary>Ends a transaction with an append. If that fails its fence, all of it is rolled back.</summary>
    internal static async Task<Commit> CommitWithAsync(NpgsqlTransaction transaction, MasterKey key, StreamWrite write)
    {
        var connection = transaction.Connection!;
        if (await AppendAsync(connection, key, [write], new()) is [])
        {
            await transaction.RollbackAsync();
            return Commit.Conflict;
        }

        await transaction.CommitAsync();
        return Commit.Stored;
    }

    /// <summary>Runs the append, and returns the streams that passed the fence.</summary>
    internal static async Task<List<string>> AppendAsync(
        NpgsqlConnection connection,
        MasterKey key,
        IReadOnlyList<StreamWrite> writes,
        ArrayBufferWriter<byte> buffer
    )
    {
        // Every node locks streams in one order, so that two batches do not deadlock.
        var hasSeries = writes.Any(write => SeriesAppend.FenceOf(write) is not null);
        var ordered = (hasSeries ? writes.SelectMany(SeriesAppend.WithRound) : writes)
            .OrderBy(write => write.Stream, StringComparer.Ordinal)
            .ToArray();
        var events = ordered.SelectMany(write => write.Events).ToArray();
        var owed = OwedBy(ordered, key).ToArray();
        await using var command = connection.Command(
            hasSeries ? AppendOfSeries : Append,
            [
                Array.ConvertAll(ordered, write => write.Stream),
                Array.ConvertAll(ordered, write => write.ExpectedSize),
                Array.ConvertAll(ordered, write => write.NewSize),
                Array.ConvertAll(ordered, write => write.Alarm.DueAt?.ToUniversalTime()),
                Array.ConvertAll(ordered, write => write.Alarm.Clears),
                ordered.SelectMany(write => Enumerable.Repeat(write.Stream, write.Events.Count)).ToArray(),
                ordered.SelectMany(write => write.Versions()).ToArray(),
                Array.ConvertAll(events, stored => stored.Type),
                key.Fingerprint,
                OwedLeaf.Tags(owed),
                .. OwedLeaf.Columns(owed),
            ]
        );
        command.Parameters.Add(
            new NpgsqlParameter { Value = StoredEventJson.Write(events, buffer), DataTypeName = "jsonb[]" }
        );
        foreach (var value in hasSeries ? SeriesAppend.Parameters(writes) : [])
        {
            command.Parameters.Add(new NpgsqlParameter { Value = value });
        }

        command.CommandTimeout = 0;
        await command.PrepareAsync();
        return await command.ListAsync(row => row.GetString(0));
    }

    private static IEnumerable<OwedLeaf> OwedBy(StreamWrite[] writes, MasterKey key)
    {
        foreach (var write in writes)
        {
            foreach (var stored in write.Events)
            {
                if (stored.Leaf is { } leaf)
                {
                    yield return OwedLeaf.Of(key, write.Stream, leaf);
                }
            }
        }
    }

    private static IReadOnlyList<StoredEvent> InOrder(
        IReadOnlyList<(long Version, StoredEvent? Stored)> rows,
        int first
    ) =>
        [
            .. rows.Select(
                (row, place) =>
                    row.Stored is not null && row.Version == first + place + 1
                        ? row.Stored
                        : throw new DamagedStreamException($"entry {first + place} is missing")
            ),
        ];

    private static async Task<IReadOnlyList<(long Version, StoredEvent? Stored)>> RowsAsync(
        IBatchedQuery query,
        Task<IReadOnlyList<IEvent>> fetched
    )
    {
        try
        {
            await SpareThreads.WhileAsync(query.Execute());
            return [.. (await fetched).Select(row => (row.Version, row.Data as StoredEvent))];
        }
        catch (Marten.Exceptions.UnknownEventTypeException unreadable)
        {
            throw new DamagedStreamException("an entry is not of a type that was written", unreadable);
        }
    }
}
