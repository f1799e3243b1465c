using System.Diagnostics;

namespace AuctionPlatform.EventStore.ReadModels;

/// <summary>How far the read models are behind the events.</summary>
/// <param name="Position">The last position that they cover.</param>
/// <param name="Latest">The last position that is committed.</param>
/// <param name="Seconds">The age of the oldest event that they do not cover.</param>
public sealed record ReadModelLag(long Position, long Latest, double Seconds)
{
    public long Events => Math.Max(0, Latest - Position);
}

/// <summary>Lets a caller read its own writes from the read models.</summary>
public sealed class ReadModelProgress(Database database)
{
    private const string ReadLag = """
        select p.position, (select coalesce(max(seq_id), 0) from auction.mt_events),
          coalesce((select extract(epoch from now() - timestamp)::float8 from auction.mt_events
            where seq_id > p.position order by seq_id limit 1), 0)
        from (select coalesce(max(last_seq_id), 0) as position from auction.mt_event_progression where name = $1) p
        """;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private static readonly AsyncLocal<long?> AskedAt = new();

    // The read models are known to cover all that was committed before this timestamp.
    private long _coveredUntil;

    /// <summary>
    /// Says that the current request, which writes nothing, needs only what is committed by now. Requests that then
    /// wait their turn share one wait for the read models, rather than each wait anew for later writes.
    /// </summary>
    public static void NoteReadOnlyRequest() => AskedAt.Value = Stopwatch.GetTimestamp();

    public async Task<ReadModelLag> LagAsync()
    {
        var rows = await database.Source.ListAsync(ReadLag, [ReadModelProjection.Shard], row => new ReadModelLag(
            row.GetInt64(0),
            row.GetInt64(1),
            Math.Max(0, row.GetDouble(2))
        ));
        return rows.Single();
    }

    /// <summary>Waits until the read models cover all that is committed now. False if that takes too long.</summary>
    public async Task<bool> CatchUpAsync()
    {
        if (AskedAt.Value is { } askedAt && askedAt < Volatile.Read(ref _coveredUntil))
        {
            return true;
        }

        var started = Stopwatch.GetTimestamp();
        var lag = await LagAsync();
        var target = lag.Latest;
        while (lag.Position < target && Stopwatch.GetElapsedTime(AskedAt.Value ?? started) < database.Timeouts.CatchUp)
        {
            await Task.Delay(PollInterval);
            lag = await LagAsync();
        }

        if (lag.Position < target)
        {
            return false;
        }

        // A race here can only store an earlier time, which is still true.
        Volatile.Write(ref _coveredUntil, Math.Max(started, Volatile.Read(ref _coveredUntil)));
        return true;
    }
}
