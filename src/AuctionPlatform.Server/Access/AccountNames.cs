namespace AuctionPlatform.Server.Access;

/// <summary>
/// Tells a real account from a made-up one, before its grain is woken. One query answers for all the names that have
/// gathered, so however many are made up they cost the database little, and a real one among them is never refused.
/// </summary>
internal sealed class AccountNames(StreamSizes streams)
{
    private static readonly TimeSpan PauseAfterMiss = TimeSpan.FromMilliseconds(50);

    private readonly Lock _lock = new();
    private readonly HashSet<string> _gathered = [];
    private Task _latest = Task.CompletedTask;
    private Task<Dictionary<string, long>>? _next;
    private bool _missed;

    /// <summary>Whether it was ever registered.</summary>
    public async Task<bool> ExistsAsync(Role role, string id)
    {
        var stream = Streams.OfAccount(role, id);
        return (await Gather(stream)).ContainsKey(stream);
    }

    // Not a SharedCall: a batch must be taken under the lock that ends its gathering, or a name could miss its answer.
    private Task<Dictionary<string, long>> Gather(string stream)
    {
        lock (_lock)
        {
            _gathered.Add(stream);
            if (_next is null)
            {
                var before = _latest;
                _next = Task.Run(() => LookUpAfterAsync(before));
                _latest = _next;
            }

            return _next;
        }
    }

    private async Task<Dictionary<string, long>> LookUpAfterAsync(Task before)
    {
        await before.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_missed)
        {
            await Task.Delay(PauseAfterMiss);
        }

        string[] batch;
        lock (_lock)
        {
            batch = [.. _gathered];
            _gathered.Clear();
            _next = null;
        }

        var found = await streams.OfAsync(batch);
        _missed = found.Count < batch.Length;
        return found;
    }
}
