using System.Collections.Concurrent;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Rounds;
using Microsoft.Extensions.Caching.Memory;

namespace AuctionPlatform.Server.Bills;

/// <summary>
/// The awards of settled rounds, read from their events with every tag checked. An outcome never changes, so a node
/// keeps those in use.
/// </summary>
internal sealed class SettledAwards(RoundLoader loader, DrawReader draws) : IDisposable
{
    private const int RememberedAwards = 250_000;

    private static readonly TimeSpan KeptFor = TimeSpan.FromMinutes(10);

    private readonly MemoryCache _known = new(new MemoryCacheOptions { SizeLimit = RememberedAwards });
    private readonly ConcurrentDictionary<string, Lazy<Task<Result<Dictionary<string, BilledAward>>>>> _reading = new();

    public static Refusal NoAward(string round, string bidder) =>
        ErrorCodes.AwardNotFound.Refuse($"Bidder '{bidder}' won nothing in round '{round}'.");

    public async ValueTask<Result<BilledAward>> OfAsync(string round, string bidder)
    {
        var awards = await OfAsync(round);
        if (awards.Refused)
        {
            return awards.Refusal;
        }

        return awards.Value.TryGetValue(bidder, out var award) ? award : NoAward(round, bidder);
    }

    /// <summary>By bidder.</summary>
    public async ValueTask<Result<Dictionary<string, BilledAward>>> OfAsync(string round)
    {
        if (!Ids.IsValid(round))
        {
            return Refusal.UnknownRound(round);
        }

        if (_known.TryGetValue(round, out Remembered? known) && !loader.MayBePruned(known!.SettledAt))
        {
            return known.Awards;
        }

        var isFirst = false;
        var reading = new Lazy<Task<Result<Dictionary<string, BilledAward>>>>(() => ReadAsync(round));
        try
        {
            var shared = _reading.GetOrAdd(round, reading);
            isFirst = shared == reading;
            var read = await shared.Value;

            // Another caller's read may have begun before the round settled.
            return read.Refused && !isFirst ? await ReadAsync(round) : read;
        }
        finally
        {
            if (isFirst)
            {
                _reading.TryRemove(round, out _);
            }
        }
    }

    /// <summary>
    /// Those of many draws in one read, by round. They are not kept, as a draw has few deliveries. What is left out must be
    /// asked for alone, which also explains any failure.
    /// </summary>
    public async Task<Dictionary<string, Result<Dictionary<string, BilledAward>>>> OfDrawsAsync(
        IEnumerable<string> rounds
    )
    {
        try
        {
            var unknown = rounds.Distinct().Where(id => Ids.IsValid(id) && !_known.TryGetValue(id, out _));
            Dictionary<string, Result<Dictionary<string, BilledAward>>> awards = [];
            await foreach (var (round, draw) in draws.FindAsync(unknown))
            {
                if (draw.Figures.Winners is not null && !loader.MayBePruned(draw.Batch.At))
                {
                    awards[round] = AwardsOf(draw);
                }
            }

            return awards;
        }
        catch (Exception failure) when (failure is DamagedStreamException || Database.IsOutage(failure))
        {
            return [];
        }
    }

    public void Dispose() => _known.Dispose();

    private static Dictionary<string, BilledAward> AwardsOf(FoundDraw draw) =>
        draw.Figures.Winners!.ToDictionary(winner => winner.Bidder, draw.Batch.AwardOf);

    private async Task<Result<Dictionary<string, BilledAward>>> ReadAsync(string id)
    {
        var loaded = await loader.LoadForRequestAsync(id, size: null, CancellationToken.None);
        if (loaded.Refused)
        {
            return loaded.Refusal;
        }

        using var round = loaded.Value;
        if (round.Recorded() is not { } recorded)
        {
            return RoundRules.NoOutcome(round.State);
        }

        var awards = round.Draw is { } draw ? AwardsOf(draw) : BilledAward.AllOf(round.State, recorded.Outcome);
        _known.Set(
            id,
            new Remembered(awards, round.State.Last.At),
            new MemoryCacheEntryOptions { Size = awards.Count + 1, SlidingExpiration = KeptFor }
        );
        return awards;
    }

    private sealed record Remembered(Dictionary<string, BilledAward> Awards, DateTimeOffset SettledAt);
}
