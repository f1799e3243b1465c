using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

internal enum Method
{
    RoundRobin,
    Ef1,
    Efx,
    Mms,
    Maximin,
    Nash,
}

/// <summary>
/// The mechanisms in which a good weighs the same to every bidder: from goods to whole numbers, and back to bundles.
/// </summary>
internal sealed class CommonWeights(Method method, PartitionRequest request) : IIntegerWork<Partition>
{
    private const string ZeroShareWarning =
        "Fewer goods have a positive weight than there are bidders, "
        + "so the maximin share is 0 and mms puts all goods in one bundle.";

    private const string StoppedShortWarning =
        "The search reached its step limit before it proved epsilon. The certificate gives what it did prove.";

    private bool UsesEpsilon => method is Method.Mms or Method.Maximin or Method.Nash;

    public static Partition Partition(Method method, PartitionRequest request)
    {
        var work = new CommonWeights(method, request);
        return request.Bidders == 0
            ? new Partition([], work.CertifyZeroShare(new Envy(true, true)), [])
            : Unit.Count(request.Goods.Count, good => request.Goods[good].Weight, work);
    }

    public Partition Run<T>(T[] weights, Unit unit)
        where T : struct, IBinaryInteger<T>
    {
        var order = StableSort.Descending(weights);
        var instance = new Instance<T>(weights, request.Bidders);
        var partitioner = instance.Count < instance.Bundles ? null : new Partitioner<T>(instance, request);
        var (split, epsilonMet) = partitioner?.Choose(method) ?? (SplitScarce(instance), null);
        request.Cancel.ThrowIfCancellationRequested();

        var owners = WithWeightless(split, weights.Length, partitioner is null);
        var envy = Envy.Of(weights, owners, split.Loads);
        T[] loads = [.. split.Loads];
        var ranking = StableSort.Descending(loads);
        var goods = GoodsByBundle.List(request.Goods, order, owners, ranking);
        var bundles = new Bundle[loads.Length];
        for (var rank = 0; rank < bundles.Length; rank++)
        {
            bundles[rank] = new Bundle(goods[rank], unit.Times(loads[rank]));
        }

        return partitioner is null
            ? new Partition(bundles, CertifyZeroShare(envy), method == Method.Mms ? [ZeroShareWarning] : [])
            : new Partition(
                bundles,
                partitioner.Certify(loads, envy, epsilonMet, unit),
                epsilonMet == false ? [StoppedShortWarning] : []
            );
    }

    /// <summary>
    /// With fewer positive goods than bundles, μ is 0. Then every allocation is MMS, and only one bundle of everything
    /// matches the best of them. The other mechanisms give each good a bundle, the only EF1 partition.
    /// </summary>
    private Split<T> SplitScarce<T>(Instance<T> instance)
        where T : struct, IBinaryInteger<T> =>
        method == Method.Mms ? Split<T>.Of(instance, new int[instance.Count]) : Dealing.RoundRobin(instance);

    // The best Nash welfare is 0 too, and an EF1 partition is the only one.
    private Certificate CertifyZeroShare(Envy envy) =>
        new(
            envy.Ef1,
            envy.Efx,
            Exact.Zero,
            Exact.Zero,
            Exact.One,
            Exact.One,
            envy.Ef1 ? Exact.One : (Exact?)null,
            UsesEpsilon ? true : null
        );

    /// <summary>
    /// Round robin deals on. Elsewhere weightless goods join the lightest bundle, where they cannot break EFX.
    /// </summary>
    private int[] WithWeightless<T>(Split<T> split, int goods, bool scarce)
        where T : struct, IBinaryInteger<T>
    {
        var owners = split.Owners;
        Array.Resize(ref owners, goods);
        var bundle = method == Method.Mms && scarce ? 0 : Array.IndexOf(split.Loads, split.Lightest);
        for (var good = split.Owners.Length; good < goods; good++)
        {
            owners[good] = method == Method.RoundRobin ? good % split.Loads.Length : bundle;
        }

        return owners;
    }
}
