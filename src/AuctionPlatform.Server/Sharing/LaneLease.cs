using System.Threading.RateLimiting;

namespace AuctionPlatform.Server.Sharing;

/// <summary>A part of its caller's own share, held to the end, and a place on the node, held only while it works.</summary>
internal sealed class LaneLease(RateLimitLease own, Applicant applicant, Room room, Room.Place place) : IDisposable
{
    private readonly Lock _lock = new();
    private Room _room = room;
    private Room.Place? _place = place;
    private bool _hasEnded;

    /// <summary>Gives up the node's place. False if it had none.</summary>
    public bool StepOut()
    {
        var held = Interlocked.Exchange(ref _place, null);
        held?.Dispose();
        return held is not null;
    }

    /// <summary>Awaits something that takes none of the node's time, and then queues for a place again.</summary>
    public async Task WaitOutsideAsync(Task waiting)
    {
        var mustReturn = !waiting.IsCompleted && StepOut();
        await waiting;

        // It may be doing work that other callers share, so its own caller's leaving does not end this.
        if (mustReturn)
        {
            await ReturnAsync(CancellationToken.None);
        }
    }

    public Task MoveToAsync(Room other, CancellationToken cancel)
    {
        StepOut();
        _room = other;
        return ReturnAsync(cancel);
    }

    public void Dispose()
    {
        lock (_lock)
        {
            if (_hasEnded)
            {
                return;
            }

            _hasEnded = true;
        }

        applicant.NoteDone();
        StepOut();
        own.Dispose();
    }

    private async Task ReturnAsync(CancellationToken cancel)
    {
        var taken = await _room.EnterAsync(applicant, wasLetIn: true, cancel);
        lock (_lock)
        {
            var surplus = _hasEnded ? taken : Interlocked.Exchange(ref _place, taken);
            surplus?.Dispose();
        }
    }
}
