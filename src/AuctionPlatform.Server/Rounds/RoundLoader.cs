using AuctionPlatform.Server.Sharing;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Rounds;

/// <summary>Reads rounds from the database, never from a cache or a projection.</summary>
public sealed partial class RoundLoader(
    IEventStore store,
    MasterKey key,
    Workers workers,
    ILogger<RoundLoader> logger,
    HiddenRounds? hidden = null
)
{
    /// <summary>A round, or only its first <paramref name="size"/> entries. The caller disposes it.</summary>
    public Task<Result<StoredRound>> LoadAsync(string id, int? size = null) =>
        LoadAsync(id, size, (isLong, check) => workers.RunAsync(isLong, check));

    /// <summary>The same for a caller's request, which must not take a thread from a settlement.</summary>
    public Task<Result<StoredRound>> LoadForRequestAsync(string id, int? size, CancellationToken cancel) =>
        LoadAsync(id, size, (isLong, check) => workers.TryRunAsync(isLong, check, cancel));

    /// <summary>Whether it is known, without reading the round, that the viewer may not see it.</summary>
    internal async Task<bool> IsHiddenAsync(string id, string? viewer) =>
        viewer is not null && hidden is not null && await hidden.IsHiddenAsync(id, viewer);

    /// <summary>The refusal for a failure to read a round, or null if the failure is a fault of ours.</summary>
    internal Refusal? Explain(string id, Exception failure) =>
        failure switch
        {
            DamagedStreamException damage => Damaged(id, damage),
            _ => Refusals.OfOutage(failure),
        };

    internal Refusal Damaged(string id, DamagedStreamException damage)
    {
        LogDamaged(id, damage.Message);
        return Refusals.Damaged(ErrorCodes.RoundDamaged, $"round '{id}'", damage);
    }

    private async Task<Result<StoredRound>> LoadAsync(
        string id,
        int? size,
        Func<bool, Func<Result<StoredRound>>, Task<Result<StoredRound>>> run
    )
    {
        try
        {
            var stream = Streams.OfRound(id);
            var events = await (size is { } count ? store.ReadAsync(stream, 0, count) : store.ReadAsync(stream));
            if (events.Count == 0)
            {
                return Refusal.UnknownRound(id);
            }

            var isLong = Workers.IsLong(events.Count + (events[0].Entry.Length / 100));
            return await run(isLong, () => new StoredRound(key, id, events));
        }
        catch (Exception failure) when (Explain(id, failure) is { } refusal)
        {
            return refusal;
        }
    }

    [LoggerMessage(LogLevel.Error, "Round {Round} was changed in the database: {Cause}")]
    private partial void LogDamaged(string round, string cause);
}
