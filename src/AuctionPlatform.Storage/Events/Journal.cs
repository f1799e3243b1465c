using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Storage.Events;

/// <summary>
/// Group commit. One transaction is in flight at a time, and the next takes whatever has gathered from every stream
/// meanwhile. Nothing waits for a batch to fill, so a lone write costs one commit and a busy node shares each among many.
/// </summary>
public sealed partial class Journal(IEventStore store, ILogger<Journal> logger, TaskScheduler? scheduler = null)
{
    private static readonly Histogram<int> BatchEvents = Telemetry.Meter.CreateHistogram<int>(
        "auction.journal.batch_size",
        "{event}",
        "Events in one commit.",
        advice: new() { HistogramBucketBoundaries = [1, 2, 5, 10, 25, 50, 100, 250, 1000, 5000] }
    );

    private readonly Lock _gate = new();
    private readonly Queue<Appender> _waiting = new();
    private long _waitingBytes;
    private bool _committing;

    /// <summary>Callers check this before they decide, and refuse work while it holds.</summary>
    public bool IsFull => Volatile.Read(ref _waitingBytes) >= Capacity.JournalQueueBytes;

    /// <summary>A way to add to a stream that is believed to have <paramref name="size"/> events.</summary>
    public Appender AppendTo(string stream, int size) => new(this, stream, size);

    private async Task CommitUntilIdleAsync()
    {
        while (TakeBatch() is { Count: > 0 } batch)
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

            foreach (var pending in batch)
            {
                pending.Owner.Complete(
                    pending,
                    stored is null ? Commit.Unknown
                        : stored.Contains(pending.Write.Stream) ? Commit.Stored
                        : Commit.Conflict
                );
            }
        }
    }

    private List<Pending> TakeBatch()
    {
        lock (_gate)
        {
            List<Pending> batch = [];
            HashSet<string> streams = [];
            var bytes = 0L;

            // Two appenders of one stream are rivals. The second waits for the next batch, where the fence judges it.
            while (bytes < Capacity.JournalBatchBytes && _waiting.TryPeek(out var next) && streams.Add(next.Stream))
            {
                if (_waiting.Dequeue().TakePending() is { } pending)
                {
                    batch.Add(pending);
                    bytes += pending.Bytes;
                }
                else
                {
                    streams.Remove(next.Stream);
                }
            }

            _committing = batch.Count > 0;
            return batch;
        }
    }

    [LoggerMessage(LogLevel.Warning, "A commit for {Streams} streams failed, and they will be read again: {Cause}")]
    private partial void LogCommitFailed(int streams, string cause);

    /// <summary>One writer's place in one stream. After its first failure it writes nothing more: the owner must read the stream again.</summary>
    public sealed class Appender
    {
        private readonly Journal _journal;
        private Pending? _pending;
        private int _size;

        internal Appender(Journal journal, string stream, int size) =>
            (_journal, Stream, _size) = (journal, stream, size);

        public string Stream { get; }

        /// <summary>The fate of the latest append. It is <see cref="Commit.Stored"/> only if all before it were.</summary>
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

                if (_pending is null)
                {
                    _pending = new(this, new(Stream, _size));
                    Flushed = _pending.Fate.Task;
                    _journal._waiting.Enqueue(this);
                }

                _size += events.Length;
                _journal._waitingBytes += _pending.Add(events, alarm);
                if (!_journal._committing)
                {
                    _journal._committing = true;
                    _ = Task.Factory.StartNew(
                        _journal.CommitUntilIdleAsync,
                        CancellationToken.None,
                        TaskCreationOptions.None,
                        _journal.Scheduler
                    );
                }

                return Flushed;
            }
        }

        internal Pending? TakePending()
        {
            var pending = _pending;
            _pending = null;
            _journal._waitingBytes -= pending?.Bytes ?? 0;
            return pending;
        }

        internal void Complete(Pending pending, Commit fate)
        {
            if (fate != Commit.Stored)
            {
                lock (_journal._gate)
                {
                    // Later events would pass the fence if a rival had just brought the stream to the size that they expect.
                    HasFailed = true;
                    TakePending()?.Fate.SetResult(fate);
                }
            }

            pending.Fate.SetResult(fate);
        }
    }

    private TaskScheduler Scheduler => scheduler ?? TaskScheduler.Default;

    internal sealed record Pending(Appender Owner, StreamWrite Write)
    {
        private const int RowOverheadBytes = 200;

        public TaskCompletionSource<Commit> Fate { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public long Bytes { get; private set; }

        public long Add(ReadOnlySpan<StoredEvent> events, Alarm alarm)
        {
            var before = Bytes;
            foreach (var stored in events)
            {
                Write.Events.Add(stored);
                Bytes += stored.Entry.Length + (stored.Secret?.Length ?? 0) + RowOverheadBytes;
            }

            Write.Alarm = alarm == default ? Write.Alarm : alarm;
            return Bytes - before;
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
