namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>The mechanism <c>positions</c>: each bundle is one of the heaviest goods that fit <c>maxWeight</c>.</summary>
internal static class Positions
{
    public static Partition Partition(PartitionRequest request)
    {
        Good[] fitting = [.. request.Goods.Where(good => !(good.Weight > request.MaxWeight))];
        var heaviest = StableSort.Descending(Array.ConvertAll(fitting, good => good.Weight)).Take(request.Bidders);

        // With no more goods than bundles, round robin deals one to each, and certifies that.
        Good[] awarded = [.. heaviest.Select(place => fitting[place])];
        return CommonWeights.Partition(Method.RoundRobin, request with { Goods = awarded });
    }
}
