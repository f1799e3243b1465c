using AuctionPlatform.Server.Sharing;
using Microsoft.Extensions.Caching.Memory;

namespace AuctionPlatform.Web.WebConsole.Bids;

/// <summary>Works out a bidder's stake. All bidders of a round share the part that takes partitions.</summary>
internal sealed class Stakes(Workers workers) : IDisposable
{
    private const int RememberedRounds = 1_000;

    private readonly MemoryCache _weights = new(new MemoryCacheOptions { SizeLimit = RememberedRounds });

    private readonly SharedWork<Heaviest> _computing = new(mostKept: 0);

    public async Task<Stake> OfAsync(RoundView round, string bidder, CancellationToken cancel)
    {
        var stake = Stake.Of(round, bidder);
        var exact = MostWeight.NeedsPartitions(round) ? await PartitionedAsync(round, cancel) : null;
        return exact is null ? stake : stake with { Weight = exact.Weight };
    }

    public void Dispose() => _weights.Dispose();

    /// <summary>Null when the node is too busy, as nothing may keep a bidder from its form.</summary>
    private async Task<Heaviest?> PartitionedAsync(RoundView round, CancellationToken cancel)
    {
        // Only an amendment changes the terms.
        var key = (round.Id, round.Amendments?.Count);
        if (_weights.TryGetValue(key, out Heaviest? known))
        {
            return known;
        }

        var isLong = Workers.IsLong(round, bidders: 2);
        if (isLong && workers.AreBusy)
        {
            return null;
        }

        var found = await _computing.RunAsync(
            key,
            stop =>
                workers.TryRunAsync<Heaviest>(
                    isLong,
                    () => new Heaviest(MostWeight.Of(round, round.MechanismVersion, stop)),
                    stop
                ),
            keep: false,
            cancel
        );
        return found.Refused ? null : _weights.Set(key, found.Value, new MemoryCacheEntryOptions { Size = 1 });
    }

    private sealed record Heaviest(Exact Weight);
}
