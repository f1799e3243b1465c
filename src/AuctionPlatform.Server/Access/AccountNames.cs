namespace AuctionPlatform.Server.Access;

/// <summary>
/// Tells a real account from a made-up one, before its grain is woken. One query answers for all the names that have
/// gathered, so however many are made up they cost the database little, and a real one among them is never refused.
/// </summary>
internal sealed class AccountNames
{
    private static readonly TimeSpan PauseAfterMiss = TimeSpan.FromMilliseconds(50);

    private readonly StreamSizes _streams;
    private readonly GatheredCall<string, Dictionary<string, long>> _lookUp;
    private bool _missed;

    public AccountNames(StreamSizes streams)
    {
        _streams = streams;
        _lookUp = new(LookUpAsync, () => _missed ? Task.Delay(PauseAfterMiss) : Task.CompletedTask);
    }

    /// <summary>Whether it was ever registered.</summary>
    public async Task<bool> ExistsAsync(Role role, string id)
    {
        var stream = Streams.OfAccount(role, id);
        return (await _lookUp.JoinAsync(stream)).ContainsKey(stream);
    }

    private async Task<Dictionary<string, long>> LookUpAsync(List<string> asked)
    {
        string[] streams = [.. asked.Distinct()];
        var found = await _streams.OfAsync(streams);
        _missed = found.Count < streams.Length;
        return found;
    }
}
