namespace AuctionPlatform.EventStore.Events;

/// <summary>A queue of the journal. All but <see cref="IsFull"/> is used under the journal's lock.</summary>
internal sealed class CommitQueue
{
    private readonly LinkedList<Pending> _waiting = new();
    private long _waitingBytes;

    public bool IsFull => Volatile.Read(ref _waitingBytes) >= NodeLimits.JournalQueueBytes;

    public bool IsEmpty => _waiting.Count == 0;

    public bool IsCommitting { get; set; }

    public void Add(Pending pending)
    {
        pending.Queue = this;
        _waiting.AddLast(pending);
        _waitingBytes += pending.Bytes;
    }

    public void Grow(Pending pending, long bytes)
    {
        pending.Bytes += bytes;
        _waitingBytes += bytes;
    }

    public void Remove(Pending pending)
    {
        _waiting.Remove(pending);
        _waitingBytes -= pending.Bytes;
    }

    /// <summary>
    /// Takes the oldest writes whose streams are not in flight, and marks those streams. Of two rivals for one stream,
    /// the second waits for a later batch, where the fence judges it.
    /// </summary>
    public List<Pending> TakeBatch(HashSet<string> streamsInFlight)
    {
        List<Pending> batch = [];
        var bytes = 0L;
        var next = _waiting.First;
        while (next is not null && bytes < NodeLimits.JournalBatchBytes)
        {
            var place = next;
            next = place.Next;
            if (streamsInFlight.Add(place.Value.Write.Stream))
            {
                batch.Add(place.Value);
                bytes += place.Value.Bytes;
                _waiting.Remove(place);
            }
        }

        _waitingBytes -= bytes;
        return batch;
    }
}

/// <summary>All that one writer has appended since its last write was sent.</summary>
internal sealed class Pending(Journal.Appender owner, StreamWrite write)
{
    public Journal.Appender Owner => owner;

    public StreamWrite Write => write;

    public TaskCompletionSource<Commit> Fate { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Where it waits. <see cref="CommitQueue.Add"/> sets it.</summary>
    public CommitQueue Queue { get; set; } = null!;

    public long Bytes { get; set; }
}
