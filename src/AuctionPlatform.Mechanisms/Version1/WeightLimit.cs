namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// <c>maxWeight</c>. Like every partitioner it sees no bid and lists the bundles heaviest first, so the allocation
/// stays monotone and Lemma 1 still gives the payments.
/// </summary>
internal static class WeightLimit
{
    private const string DealtWarning =
        "The mechanism's own bundles do not fit maxWeight, so each good went, heaviest first, to the lightest bundle.";

    private const string UnallocatedWarning =
        "Some goods did not fit maxWeight and are unallocated. The certificate speaks of the awarded goods alone.";

    public static Partition Partition(Method method, PartitionRequest request)
    {
        if (request.MaxWeight is not { } limit || request.Bidders == 0)
        {
            return CommonWeights.Partition(method, request);
        }

        if (MayFit(request, limit))
        {
            var own = CommonWeights.Partition(method, request);
            if (own.Bundles[0].Weight <= limit)
            {
                return own;
            }
        }

        // A good that is passed over changes no bundle, so the rest lie just as efx deals them, with its certificate.
        var awarded = GoodsThatFit(request, limit);
        var dealt = CommonWeights.Partition(Method.Efx, request with { Goods = awarded });
        var allFit = awarded.Length == request.Goods.Count;
        return dealt with { Warnings = allFit ? [DealtWarning] : [DealtWarning, UnallocatedWarning] };
    }

    /// <summary>False if no partition at all can fit, which spares the mechanism's search.</summary>
    private static bool MayFit(PartitionRequest request, Exact limit)
    {
        var total = Exact.Zero;
        foreach (var good in request.Goods)
        {
            if (good.Weight > limit)
            {
                return false;
            }

            total += good.Weight;
        }

        return total <= limit * request.Bidders;
    }

    /// <summary>The goods that fit the lightest bundle when their turn comes, in the auction's order.</summary>
    private static Good[] GoodsThatFit(PartitionRequest request, Exact limit)
    {
        Exact[] weights = [.. request.Goods.Select(good => good.Weight)];
        var loads = new PriorityQueue<Exact, Exact>(Enumerable.Repeat((Exact.Zero, Exact.Zero), request.Bidders));
        var fits = new bool[weights.Length];
        foreach (var good in StableSort.Descending(weights))
        {
            var load = loads.Peek() + weights[good];
            if (load <= limit)
            {
                loads.DequeueEnqueue(load, load);
                fits[good] = true;
            }
        }

        return [.. request.Goods.Where((_, good) => fits[good])];
    }
}
