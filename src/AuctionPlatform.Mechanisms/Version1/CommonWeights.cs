using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

internal enum Method
{
    RoundRobin,
    Ef1,
    Efx,
}

internal static class CommonWeights
{
    public static Partition Partition(Method method, PartitionRequest request)
    {
        int n = request.Bidders;
        if (n == 0)
        {
            return new Partition([], new Certificate(true, true, null, null, null, null, null, null), []);
        }

        int scale = request.Goods.Max(good => good.Weight.Scale);
        BigInteger[] w = [.. request.Goods.Select(good => good.Weight.UnitsAt(scale))];
        int[] order = StableSort.Descending(w);
        var loads = new BigInteger[n];
        List<int>[] members = [.. loads.Select(_ => new List<int>())];
        var lightest = new PriorityQueue<int, (BigInteger, int)>(Enumerable.Range(0, n).Select(b => (b, (BigInteger.Zero, b))));
        for (int i = 0; i < w.Length; i++)
        {
            int b = method == Method.Efx ? lightest.Peek() : i % n;
            loads[b] += w[i];
            members[b].Add(i);
            lightest.DequeueEnqueue(b, (loads[b], b));
        }

        BigInteger least = loads.Min(), mean = loads.Aggregate(BigInteger.Add) / n;
        bool efx = members.Select((goods, b) => goods.Count == 0 || loads[b] - w[goods[^1]] <= least).All(fair => fair);
        Exact ratio = mean.IsZero ? Exact.One : Exact.FromUnits(least * 10_000 / mean, 4);
        Exact nash = Exact.FromUnits(least * 10_000 / (mean + 1), 4);
        int[] ranked = StableSort.Descending(loads);
        return new Partition(
            [.. ranked.Select((b, j) => new Bundle([.. members[b].Select(i => order[i]).Order().Select(i => request.Goods[i].Id)], Exact.FromUnits(loads[j], scale)))],
            new Certificate(true, efx, Exact.FromUnits(least, scale), Exact.FromUnits(mean, scale), ratio, nash, 0.5m, null),
            []);
    }
}
