namespace AuctionPlatform.EventStore;

/// <summary>
/// A question that is asked once at a time, however many want the answer. Those who come while it is being asked
/// share the next call, so every answer is newer than its caller's arrival.
/// </summary>
public sealed class SharedCall<T>(Func<Task<T>> ask)
{
    private readonly Lock _lock = new();
    private Task _latest = Task.CompletedTask;
    private Task<T>? _next;

    public Task<T> JoinAsync()
    {
        lock (_lock)
        {
            if (_next is null)
            {
                var before = _latest;
                _next = Task.Run(() => AskAfterAsync(before));
                _latest = _next;
            }

            return _next;
        }
    }

    private async Task<T> AskAfterAsync(Task before)
    {
        await before.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lock (_lock)
        {
            _next = null;
        }

        return await ask();
    }
}
