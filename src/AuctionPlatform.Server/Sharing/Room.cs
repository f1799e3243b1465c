using System.Diagnostics;

namespace AuctionPlatform.Server.Sharing;

/// <summary>How much may be under way at once, and how much more may wait its turn.</summary>
internal sealed record Share(int Running, int Waiting = 0);

/// <summary>The node's places for one kind of work, and the queue for them.</summary>
internal sealed class Room(Share share)
{
    private readonly Lock _lock = new();
    private readonly LinkedList<Waiter> _queue = new();
    private int _free = share.Running;
    private int _waiting;
    private bool _isOldestsTurn;

    /// <summary>
    /// If true, every other place goes to the caller who has lately asked for least, so that one who comes to bid does
    /// not queue behind a crowd. The rest go to whoever has waited longest, so nobody starves.
    /// </summary>
    public bool FavoursLightCallers { get; init; }

    /// <summary>
    /// A request that stays longer goes on without its place. For brief work, that means it is waiting for something.
    /// </summary>
    public TimeSpan? LongestStay { get; init; }

    public int Free => Volatile.Read(ref _free);

    /// <summary>Waits for a place. Null if too much is waiting, unless the request was let in before.</summary>
    public ValueTask<Place?> EnterAsync(Applicant applicant, bool wasLetIn, CancellationToken cancel)
    {
        LinkedListNode<Waiter> waiter;
        lock (_lock)
        {
            if (_queue.Count == 0 && _free >= applicant.Size)
            {
                _free -= applicant.Size;
                return new(new Place(this, applicant.Size));
            }

            if (!wasLetIn && _waiting + applicant.Size > share.Waiting)
            {
                return new(result: null);
            }

            _waiting += applicant.Size;
            waiter = _queue.AddLast(new Waiter(applicant));
        }

        return WaitAsync(waiter, cancel);
    }

    private async ValueTask<Place?> WaitAsync(LinkedListNode<Waiter> waiter, CancellationToken cancel)
    {
        using var leaving = cancel.Register(() => GiveUp(waiter, cancel));
        return await waiter.Value.Admitted.Task;
    }

    private void GiveUp(LinkedListNode<Waiter> waiter, CancellationToken cancel)
    {
        lock (_lock)
        {
            if (waiter.List is not null)
            {
                Remove(waiter);
                waiter.Value.Admitted.SetCanceled(cancel);
                AdmitWaiters();
            }
        }
    }

    private void Leave(int size)
    {
        lock (_lock)
        {
            _free += size;
            AdmitWaiters();
        }
    }

    private void AdmitWaiters()
    {
        while (_free > 0 && Next() is { } next && next.Value.Applicant.Size <= _free)
        {
            Remove(next);
            _free -= next.Value.Applicant.Size;
            _isOldestsTurn = !_isOldestsTurn;
            next.Value.Admitted.SetResult(new(this, next.Value.Applicant.Size));
        }
    }

    private LinkedListNode<Waiter>? Next()
    {
        if (!FavoursLightCallers || _isOldestsTurn)
        {
            return _queue.First;
        }

        var now = Stopwatch.GetTimestamp();
        LinkedListNode<Waiter>? lightest = null;
        var least = double.MaxValue;
        for (var waiter = _queue.First; waiter is not null; waiter = waiter.Next)
        {
            var demand = waiter.Value.Applicant.DemandAt(now);
            if (demand < least)
            {
                least = demand;
                lightest = waiter;
            }
        }

        return lightest;
    }

    private void Remove(LinkedListNode<Waiter> waiter)
    {
        _queue.Remove(waiter);
        _waiting -= waiter.Value.Applicant.Size;
    }

    /// <summary>Dispose it to leave. Only the first time counts.</summary>
    public sealed class Place : IDisposable
    {
        private readonly int _size;
        private readonly Timer? _expiry;
        private Room? _room;

        public Place(Room room, int size)
        {
            _room = room;
            _size = size;
            if (room.LongestStay is { } stay)
            {
                _expiry = new(_ => Dispose(), null, stay, Timeout.InfiniteTimeSpan);
            }
        }

        public void Dispose()
        {
            _expiry?.Dispose();
            Interlocked.Exchange(ref _room, null)?.Leave(_size);
        }
    }

    private sealed record Waiter(Applicant Applicant)
    {
        public TaskCompletionSource<Place> Admitted { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
