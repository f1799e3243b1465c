using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>The positive weights as <see cref="Valuations{T}"/> lists them, and the way back to bundles.</summary>
internal sealed class PersonalEntries
{
    private readonly PartitionRequest _request;
    private readonly int[] _starts;
    private readonly int[] _goodOf;

    public PersonalEntries(PartitionRequest request)
    {
        var places = GoodIndex.Of(request.Goods);
        var entries = request.Profiles.Sum(profile => profile.Weights.Count(pair => pair.Value.Sign > 0));
        _request = request;
        _starts = new int[request.Bidders + 1];
        _goodOf = new int[entries];
        Weights = new Exact[entries];
        for (int bidder = 0, entry = 0; bidder < request.Bidders; bidder++)
        {
            foreach (var (good, weight) in request.Profiles[bidder].Weights.Where(pair => pair.Value.Sign > 0))
            {
                _goodOf[entry] = places[good];
                Weights[entry] = weight;
                entry++;
            }

            // The order in which a map lists its goods must not matter.
            Array.Sort(_goodOf, Weights, _starts[bidder], entry - _starts[bidder]);
            _starts[bidder + 1] = entry;
        }
    }

    public Exact[] Weights { get; }

    public Partition RunOnWholeNumbers(IIntegerWork<Partition> work) =>
        Unit.Count(Weights.Length, entry => Weights[entry], work);

    public Valuations<T> Table<T>(T[] weights)
        where T : struct, IBinaryInteger<T> => new(_request.Goods.Count, _starts, _goodOf, weights);

    /// <summary>Each bidder's bundle, and the envy among them. Goods with no holder are dealt in turn.</summary>
    /// <param name="table">The weights.</param>
    /// <param name="holders">Each good's bidder, or <see cref="Dealing.Nobody"/> if nobody values it.</param>
    /// <param name="values">What each bidder's goods weigh to it.</param>
    /// <param name="unit">What the weights are counted in.</param>
    public (Bundle[] Bundles, Envy Envy) Finish<T>(Valuations<T> table, int[] holders, T[] values, Unit unit)
        where T : struct, IBinaryInteger<T>
    {
        var dealt = 0;
        var owners = Array.ConvertAll(holders, holder => holder == Dealing.Nobody ? dealt++ % table.Bidders : holder);
        int[] places = [.. Enumerable.Range(0, table.Goods)];
        var goods = GoodsByBundle.List(_request.Goods, places, owners, [.. Enumerable.Range(0, table.Bidders)]);
        var bundles = _request.Profiles.Select(
            (profile, bidder) => new Bundle(goods[bidder], unit.Times(values[bidder]), profile.Bidder)
        );
        return ([.. bundles], PersonalCertificate.EnvyOf(table, owners, values));
    }
}
