using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Sharing;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Rounds;

/// <summary>Reads rounds from the database, never from a cache or a projection.</summary>
public sealed partial class RoundLoader(
    IEventStore store,
    MasterKey key,
    Workers workers,
    ILogger<RoundLoader> logger,
    HiddenRounds? hidden = null,
    PruneHorizon? prunes = null,
    DrawRounds? draws = null
)
{
    /// <summary>A round, or only its first <paramref name="size"/> entries. The caller disposes it.</summary>
    public Task<Result<StoredRound>> LoadAsync(string id, int? size = null) =>
        LoadAsync(id, size, (isLong, check) => workers.RunAsync(isLong, check));

    /// <summary>The same for a caller's request, which must not take a thread from a settlement.</summary>
    public Task<Result<StoredRound>> LoadForRequestAsync(string id, int? size, CancellationToken cancel) =>
        LoadAsync(id, size, (isLong, check) => workers.TryRunAsync(isLong, check, cancel));

    /// <summary>Some entries of a draw, which has no rows of its own.</summary>
    /// <exception cref="DamagedStreamException">Its batch is missing or was changed.</exception>
    internal async Task<IReadOnlyList<StoredEvent>> ReadDrawAsync(string id, int first, int count)
    {
        using var draw = (
            await LoadDrawAsync(id, size: null, (isLong, expand) => workers.RunAsync(isLong, expand))
        ).Value;
        return [.. draw?.Events.Skip(first).Take(count) ?? []];
    }

    /// <summary>Whether it is known, without reading the round, that the viewer may not see it.</summary>
    internal async Task<bool> IsHiddenAsync(string id, string? viewer) =>
        viewer is not null && hidden is not null && await hidden.IsHiddenAsync(id, viewer);

    /// <summary>Whether a round with an entry of that time may be pruned, so that what is remembered must be read again.</summary>
    internal bool MayBePruned(DateTimeOffset at) => prunes?.MayCover(at) == true;

    /// <summary>The refusal for a pruned round, or null if it is not one.</summary>
    internal async Task<Refusal?> RefusePrunedAsync(string id) =>
        prunes is null ? null : Pruned(id, await prunes.ArchiveOfRoundAsync(id));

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

    private static Refusal? Pruned(string id, string? archive) =>
        archive is null
            ? null
            : ErrorCodes.RoundPruned.Refuse(
                $"Round '{id}' was pruned, and its id is not used again. It is in the archive with the SHA-256 {archive}."
            );

    private async Task<Result<StoredRound>> LoadAsync(
        string id,
        int? size,
        Func<bool, Func<Result<StoredRound>>, Task<Result<StoredRound>>> run
    )
    {
        try
        {
            var read = await ReadAsync(id, size);
            if (read.Refusal?.Kind == RefusalKind.NotFound)
            {
                return await LoadDrawAsync(id, size, run);
            }

            if (read.Refused)
            {
                return read.Refusal;
            }

            var events = read.Value;

            var isLong = Workers.IsLong(events.Count + (events[0].Entry.Length / 100));
            var loaded = await run(isLong, () => new StoredRound(key, id, events));
            return loaded.Refused ? loaded : await UnlessPrunedAsync(loaded.Value, isWhole: size is null);
        }
        catch (Exception failure) when (Explain(id, failure) is { } refusal)
        {
            return refusal;
        }
    }

    private async Task<Result<StoredRound>> LoadDrawAsync(
        string id,
        int? size,
        Func<bool, Func<Result<StoredRound>>, Task<Result<StoredRound>>> run
    )
    {
        if (draws is null)
        {
            return Refusal.UnknownRound(id);
        }

        var draw = await draws.FindAsync(id);
        var mayBePruned = draw is null || MayBePruned(draw.Batch.At);
        if (mayBePruned && Pruned(id, await draws.ArchiveOfAsync(id)) is { } pruned)
        {
            return pruned;
        }

        if (draw is null)
        {
            return Refusal.UnknownRound(id);
        }

        var round = await draws.OpenAsync(draw);
        var isLong = Workers.IsLong(round.Opened.Terms, round.Bids.Count);
        return await run(isLong, () =>
            new StoredRound(key, id, [.. draws.EventsOf(round, draw).Take(size ?? int.MaxValue)]) { Draw = draw }
        );
    }

    private async Task<Result<IReadOnlyList<StoredEvent>>> ReadAsync(string id, int? size)
    {
        try
        {
            // Only a whole read tells a round that is gone from one that never was.
            var stream = Streams.OfRound(id);
            var first = size is { } count ? await store.ReadAsync(stream, 0, count) : [];
            var events = first.Count > 0 ? first : await store.ReadAsync(stream);
            return events.Count == 0 ? Refusal.UnknownRound(id) : new Result<IReadOnlyList<StoredEvent>>(events);
        }
        catch (DamagedStreamException damage)
        {
            return await RefusePrunedAsync(id) ?? Damaged(id, damage);
        }
    }

    // A round is pruned once the ledger says so, however long its rows then wait their turn.
    private async Task<Result<StoredRound>> UnlessPrunedAsync(StoredRound round, bool isWhole)
    {
        var mayHaveEnded = round.State.IsFinished || !isWhole;
        var mayBePruned = mayHaveEnded && MayBePruned(round.State.Last.At);
        if (!mayBePruned || await RefusePrunedAsync(round.State.Id) is not { } pruned)
        {
            return round;
        }

        round.Dispose();
        return pruned;
    }

    [LoggerMessage(LogLevel.Error, "Round {Round} was changed in the database: {Cause}")]
    private partial void LogDamaged(string round, string cause);
}
