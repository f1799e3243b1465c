using System.Diagnostics.Metrics;
using System.Runtime.InteropServices;
using AuctionPlatform.EventStore.Series;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.EventStore.Events;

/// <summary>
/// Group commit. One transaction is in flight at a time, and the next takes whatever has gathered from every stream
/// meanwhile. Nothing waits for a batch to fill, so a lone write costs one commit and a busy node shares each among
/// many. Large appends do the same in a queue of their own, so that no bid waits for one. A stream is never in flight in
/// both.
/// </summary>
public sealed partial class Journal(IEventStore store, ILogger<Journal> logger, TaskScheduler? scheduler = null)
{
    private const int RowOverheadBytes = 200;

    private static readonly Histogram<int> BatchEvents = Telemetry.Meter.CreateHistogram<int>(
        "auction.journal.batch_size",
        "{event}",
        "Events in one commit.",
        advice: new() { HistogramBucketBoundaries = [1, 2, 5, 10, 25, 50, 100, 250, 1000, 5000] }
    );

    private readonly Lock _gate = new();
    private readonly CommitQueue _small = new();
    private readonly CommitQueue _large = new();
    private readonly HashSet<string> _streamsInFlight = [];

    /// <summary>Callers check this before they decide, and refuse work while it holds.</summary>
    public bool IsFull => _small.IsFull;

    private TaskScheduler Scheduler => scheduler ?? TaskScheduler.Default;

    /// <summary>For a caller whose append may be large: whether the queue that it would take has room.</summary>
    public bool HasRoomFor(ReadOnlySpan<StoredEvent> events) => !QueueFor(SizeOf(events)).IsFull;

    /// <summary>A way to add to a stream that is believed to have <paramref name="size"/> events.</summary>
    public Appender AppendTo(string stream, int size) => new(this, stream, size);

    private static long SizeOf(ReadOnlySpan<StoredEvent> events)
    {
        var bytes = 0L;
        foreach (var stored in events)
        {
            bytes += stored.Entry.Length + (stored.Secret?.Length ?? 0) + RowOverheadBytes;
            if (stored is SeriesEvent { Fence.Round: { } opened })
            {
                bytes += SizeOf(CollectionsMarshal.AsSpan(opened.Events));
            }
        }

        return bytes;
    }

    private CommitQueue QueueFor(long bytes) => bytes > NodeLimits.SmallAppendBytes ? _large : _small;

    private void Wake(CommitQueue queue)
    {
        if (queue.IsCommitting || queue.IsEmpty)
        {
            return;
        }

        queue.IsCommitting = true;
        _ = Task.Factory.StartNew(
            () => CommitUntilIdleAsync(queue),
            CancellationToken.None,
            TaskCreationOptions.None,
            Scheduler
        );
    }

    private async Task CommitUntilIdleAsync(CommitQueue queue)
    {
        while (TakeBatch(queue) is { Count: > 0 } batch)
        {
            IReadOnlySet<string>? stored = null;
            try
            {
                BatchEvents.Record(batch.Sum(pending => pending.Write.Events.Count));
                stored = await store.WriteAsync([.. batch.Select(pending => pending.Write)]);
            }
            catch (Exception failure)
            {
                LogCommitFailed(batch.Count, failure.Message);
            }

            Complete(batch, stored);
        }
    }

    private List<Pending> TakeBatch(CommitQueue queue)
    {
        lock (_gate)
        {
            var batch = queue.TakeBatch(_streamsInFlight);
            batch.ForEach(pending => pending.Owner.NoteSent());
            queue.IsCommitting = batch.Count > 0;
            return batch;
        }
    }

    private void Complete(List<Pending> batch, IReadOnlySet<string>? stored)
    {
        lock (_gate)
        {
            foreach (var pending in batch)
            {
                _streamsInFlight.Remove(pending.Write.Stream);
                if (stored is null)
                {
                    pending.Owner.Fail(pending, Commit.Unknown);
                }
                else if (stored.Contains(pending.Write.Stream))
                {
                    pending.Fate.SetResult(Commit.Stored);
                }
                else
                {
                    pending.Owner.Fail(pending, Commit.Conflict);
                }
            }

            // The other queue may have been waiting for one of these streams.
            Wake(_small);
            Wake(_large);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A commit for {Streams} streams failed, and they will be read again: {Cause}")]
    private partial void LogCommitFailed(int streams, string cause);

    /// <summary>
    /// One writer's place in one stream. After its first failure it writes nothing more: the owner must read the stream
    /// again.
    /// </summary>
    public sealed class Appender
    {
        private readonly Journal _journal;
        private Pending? _pending;
        private int _size;

        internal Appender(Journal journal, string stream, int size) =>
            (_journal, Stream, _size) = (journal, stream, size);

        public string Stream { get; }

        /// <summary>
        /// The fate of the latest append. It is <see cref="Commit.Stored"/> only if all before it were.
        /// </summary>
        public Task<Commit> Flushed { get; private set; } = Task.FromResult(Commit.Stored);

        public bool HasFailed { get; private set; }

        /// <summary>Queues events to commit together.</summary>
        public Task<Commit> Append(ReadOnlySpan<StoredEvent> events, Alarm alarm = default)
        {
            lock (_journal._gate)
            {
                if (HasFailed)
                {
                    return Flushed;
                }

                var bytes = SizeOf(events);
                var queue = _journal.QueueFor(bytes);
                if (_pending is null)
                {
                    _pending = new(this, new(Stream, _size));
                    Flushed = _pending.Fate.Task;
                    queue.Add(_pending);
                }
                else if (queue == _journal._large && _pending.Queue != queue)
                {
                    // The stream's earlier events go with it, to keep their order.
                    _pending.Queue.Remove(_pending);
                    queue.Add(_pending);
                }

                _size += events.Length;
                _pending.Write.Events.AddRange(events);
                if (alarm != default)
                {
                    _pending.Write.Alarm = alarm;
                }

                _pending.Queue.Grow(_pending, bytes);
                _journal.Wake(_pending.Queue);
                return Flushed;
            }
        }

        internal void NoteSent() => _pending = null;

        internal void Fail(Pending sent, Commit fate)
        {
            // Later events would pass the fence if a rival had just brought the stream to the size that they expect.
            HasFailed = true;
            _pending?.Queue.Remove(_pending);
            _pending?.Fate.SetResult(fate);
            _pending = null;
            sent.Fate.SetResult(fate);
        }
    }
}

/// <summary>The fate of an append.</summary>
public enum Commit
{
    Stored,

    /// <summary>Not stored: another writer got to the stream first.</summary>
    Conflict,

    /// <summary>The database failed or did not answer. The events may be stored, now or later.</summary>
    Unknown,
}
