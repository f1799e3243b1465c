using System.Diagnostics;
using AuctionPlatform.Domain;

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
public sealed class ReadModelProgress
{
    private const string ReadLag = """
        select p.position, coalesce((select seq_id from auction.mt_events order by seq_id desc limit 1), 0),
          coalesce((select extract(epoch from now() - timestamp)::float8 from auction.mt_events
            where seq_id > p.position order by seq_id limit 1), 0)
        from (select coalesce(max(last_seq_id), 0) as position from auction.mt_event_progression where name = $1) p
        """;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    // An entry is dated before it is committed, and by another clock than the database's.
    private static readonly TimeSpan LongestCommit = TimeSpan.FromMinutes(10);

    private static readonly AsyncLocal<long?> AskedAt = new();
    private static readonly AsyncLocal<bool> IsInHurry = new();

    private readonly Database _database;
    private readonly Func<Task<bool>, Task<bool>> _waitOutside;

    // However many wait, a node asks the database one question at a time.
    private readonly SharedCall<ReadModelLag> _look;
    private readonly SharedCall<ReadModelLag> _laterLook;

    // The read models are known to cover all that was committed before this timestamp.
    private long _coveredUntil;

    /// <param name="database">The database.</param>
    /// <param name="waitOutside">Awaits a task without holding the current request's room on the node.</param>
    public ReadModelProgress(Database database, Func<Task<bool>, Task<bool>> waitOutside)
    {
        _database = database;
        _waitOutside = waitOutside;
        _look = new(ReadLagAsync);
        _laterLook = new(async () =>
        {
            await Task.Delay(PollInterval);
            return await LagAsync();
        });
    }

    /// <summary>
    /// Says that the current request, which writes nothing, needs only what is committed by now. Requests that then
    /// wait their turn share one wait for the read models, rather than each wait anew for later writes.
    /// </summary>
    public static void NoteReadOnlyRequest() => AskedAt.Value = Stopwatch.GetTimestamp();

    /// <summary>Says that the rest of the calling method would rather have a stale list than a late one.</summary>
    public static void NoteHurry() => IsInHurry.Value = true;

    public Task<ReadModelLag> LagAsync() => _look.JoinAsync();

    /// <summary>Waits until the read models cover all that is committed now. False if that takes too long.</summary>
    /// <param name="period">If only this period matters, lag that began well after its end does not count.</param>
    public async Task<bool> CatchUpAsync(Period? period = null)
    {
        if (AskedAt.Value is { } askedAt && askedAt < Volatile.Read(ref _coveredUntil))
        {
            return true;
        }

        var started = Stopwatch.GetTimestamp();
        var lag = await LagAsync();
        if (lag.Events > 0)
        {
            var isPast = period?.To < DateTimeOffset.UtcNow.AddSeconds(-lag.Seconds) - LongestCommit;
            var limit = isPast || IsInHurry.Value ? _database.Timeouts.BriefCatchUp : _database.Timeouts.CatchUp;
            var reaching = Task.Run(() => ReachAsync(lag.Latest, AskedAt.Value ?? started, limit));
            if (!await _waitOutside(reaching))
            {
                return isPast;
            }
        }

        // A race here can only store an earlier time, which is still true.
        Volatile.Write(ref _coveredUntil, Math.Max(started, Volatile.Read(ref _coveredUntil)));
        return true;
    }

    private async Task<bool> ReachAsync(long position, long since, TimeSpan limit)
    {
        while (Stopwatch.GetElapsedTime(since) < limit)
        {
            if ((await _laterLook.JoinAsync()).Position >= position)
            {
                return true;
            }
        }

        return false;
    }

    private async Task<ReadModelLag> ReadLagAsync()
    {
        await using var connection = await _database.Source.OpenConnectionAsync();
        await using var command = connection.Command(ReadLag, ReadModelProjection.Shard);
        var rows = await command.PollAsync(row => new ReadModelLag(
            row.GetInt64(0),
            row.GetInt64(1),
            Math.Max(0, row.GetDouble(2))
        ));
        return rows.Single();
    }
}
