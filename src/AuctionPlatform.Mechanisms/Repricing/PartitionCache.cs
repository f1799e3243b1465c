using System.Security.Cryptography;
using System.Text;

namespace AuctionPlatform.Mechanisms;

/// <summary>Recent partitions' bundle weights, for <see cref="Repricer"/>. It is bounded and thread-safe.</summary>
public sealed class PartitionCache
{
    // Counted in weights, of 16 bytes each. When it is full it starts again.
    private const int Room = 1 << 20;
    private const int RoomOfKey = 16;

    private readonly Lock _gate = new();
    private readonly Dictionary<(string Goods, string Mechanism, int Winners), Exact[]> _known = [];
    private int _used;

    /// <summary>How many partitions were computed because they were not here.</summary>
    public long Computed { get; private set; }

    /// <summary>A digest of all that bundle weights follow from, beside the mechanism and the winners.</summary>
    internal static string KeyOf(Auction auction)
    {
        var weights = string.Join(' ', auction.Goods.Select(good => good.Weight));
        var text = $"{auction.Effort};{auction.Epsilon};{auction.MaxWeight};{weights}";
        return Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    }

    /// <summary>Heaviest first.</summary>
    internal Exact[] WeightsOf(string goodsKey, Terms terms, int winners, CancellationToken cancel)
    {
        var key = (goodsKey, terms.Mechanism, winners);
        lock (_gate)
        {
            if (_known.TryGetValue(key, out var known))
            {
                return known;
            }
        }

        var partition = MechanismVersions
            .Current(terms.Mechanism)
            .Partition(Auctioneer.Request(terms, winners, [], cancel));
        Exact[] weights = [.. partition.Bundles.Select(bundle => bundle.Weight)];
        lock (_gate)
        {
            if (_used > Room)
            {
                _known.Clear();
                _used = 0;
            }

            _known[key] = weights;
            _used += RoomOfKey + weights.Length;
            Computed++;
        }

        return weights;
    }
}
