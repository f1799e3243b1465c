using AuctionPlatform.EventStore.Instant;
using Npgsql;

namespace AuctionPlatform.EventStore.Events;

/// <summary>
/// Reads many short streams in one query. After a restart, a crowd of last bids wakes thousands of accounts and rounds
/// at once, and a query for each would wait for a connection until it timed out.
/// </summary>
internal sealed class GatheredReads(Database database)
{
    private const int StreamsInQuery = 500;
    private const int ShortEntries = 16;
    private const int ShortEntryBytes = 4_096;

    // One row more than a short stream has shows that this one is not.
    private static readonly string Query = FormattableString.Invariant(
        $"""
        select e.stream_id, e.version, e.seq_id, e.timestamp, e.type,
          case when pg_column_size(e.data) <= {ShortEntryBytes} then e.data end, asked.place, asked.least
        from (select id, place, {PostgresEventStore.LeastSizeOf("s.id")} as least
              from unnest($1::varchar[]) with ordinality as s (id, place) offset 0) asked,
        lateral (select * from auction.mt_events where stream_id = asked.id order by version limit {ShortEntries + 1}) e
        order by asked.place, e.version
        """
    );

    private readonly Lock _lock = new();
    private readonly Queue<Request> _waiting = new();
    private bool _isReading;

    /// <summary>Null unless the stream is short, plain and whole. The usual read then finds out what it is.</summary>
    public Task<IReadOnlyList<StoredEvent>?> ReadIfShortAsync(string stream)
    {
        var request = new Request(stream, new(TaskCreationOptions.RunContinuationsAsynchronously));
        lock (_lock)
        {
            _waiting.Enqueue(request);
            if (!_isReading)
            {
                _isReading = true;
                _ = Task.Run(ReadUntilIdleAsync);
            }
        }

        return request.Answer.Task;
    }

    private static Row ReadRow(NpgsqlDataReader row) =>
        new(
            Place: row.GetInt64(6),
            LeastSize: row.GetInt64(7),
            Version: row.GetInt64(1),
            Stored: row.IsDBNull(5) ? null : AllEvents.ReadRow(row).Stored
        );

    private static StoredEvent[]? EventsOf(Row[] rows)
    {
        var isShortAndWhole = rows.Length is > 0 and <= ShortEntries && rows.Length >= rows[0].LeastSize;
        if (!isShortAndWhole || rows[^1].Version != rows.Length)
        {
            return null;
        }

        return Array.Exists(rows, row => row.Stored is null or RoundPacked)
            ? null
            : Array.ConvertAll(rows, row => row.Stored!);
    }

    private List<Request> TakeSome()
    {
        lock (_lock)
        {
            List<Request> taken = [];
            while (taken.Count < StreamsInQuery && _waiting.TryDequeue(out var request))
            {
                taken.Add(request);
            }

            _isReading = taken.Count > 0;
            return taken;
        }
    }

    private async Task ReadUntilIdleAsync()
    {
        while (TakeSome() is [_, ..] requests)
        {
            try
            {
                string[] streams = [.. requests.Select(request => request.Stream)];
                var rowsAt = (await database.Source.ListAsync(Query, [streams], ReadRow)).ToLookup(row => row.Place);
                foreach (var (index, request) in requests.Index())
                {
                    request.Answer.SetResult(EventsOf([.. rowsAt[index + 1]]));
                }
            }
            catch (Exception outage) when (Database.IsOutage(outage))
            {
                requests.ForEach(request => request.Answer.TrySetException(outage));
            }
            catch (Exception)
            {
                // One unreadable row must not fail the other streams, so each is read by itself.
                requests.ForEach(request => request.Answer.TrySetResult(null));
            }
        }
    }

    private sealed record Request(string Stream, TaskCompletionSource<IReadOnlyList<StoredEvent>?> Answer);

    private readonly record struct Row(long Place, long LeastSize, long Version, StoredEvent? Stored);
}
