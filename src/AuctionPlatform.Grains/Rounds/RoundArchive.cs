using AuctionPlatform.Domain;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Grains.Rounds;

/// <summary>Reads rounds from the database, never from a cache or a projection.</summary>
public sealed partial class RoundArchive(
    IEventStore store,
    MasterKey key,
    Workers workers,
    ILogger<RoundArchive> logger
)
{
    /// <summary>A round, or only its first <paramref name="size"/> entries. The caller disposes it.</summary>
    public async Task<Result<RoundHistory>> LoadAsync(string id, int? size = null)
    {
        try
        {
            var stream = Streams.OfRound(id);
            var events = await (size is { } count ? store.ReadAsync(stream, 0, count) : store.ReadAsync(stream));
            return events.Count == 0
                ? Refusal.UnknownRound(id)
                : await workers.RunAsync(Workers.IsLong(events.Count + (events[0].Entry.Length / 100)), () =>
                    new RoundHistory(key, id, events)
                );
        }
        catch (Exception failure) when (Explain(id, failure) is { } refusal)
        {
            return refusal;
        }
    }

    /// <summary>The refusal for a failure to read a round, or null if the failure is a fault of ours.</summary>
    internal Refusal? Explain(string id, Exception failure)
    {
        if (failure is not DamagedStreamException damage)
        {
            return Database.IsOutage(failure) ? Refusals.DatabaseAway : null;
        }

        LogDamaged(id, damage.Message);
        return Refusals.Damaged(ErrorCodes.RoundDamaged, $"round '{id}'", damage);
    }

    [LoggerMessage(LogLevel.Error, "Round {Round} was changed in the database: {Cause}")]
    private partial void LogDamaged(string round, string cause);
}
