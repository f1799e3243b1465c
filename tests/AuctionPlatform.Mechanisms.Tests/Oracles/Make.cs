using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>Short ways to write auctions, and seeded families of weights.</summary>
internal static class Make
{
    public static readonly string[] CommonMechanisms = ["round-robin", "ef1", "efx", "mms", "maximin", "nash"];

    public static Terms Terms(string mechanism, IEnumerable<long> weights) =>
        Terms(mechanism, weights.Select(weight => (Exact)weight));

    public static Terms Terms(string mechanism, IEnumerable<Exact> weights) =>
        new() { Mechanism = mechanism, Goods = [.. weights.Select((weight, i) => new Good($"g{i}", weight))] };

    /// <summary>Adds <c>maxWinners</c>, <c>maxWeight</c> or both. The weight is near a share, or a good's.</summary>
    public static Terms WithLimits(Random random, Terms terms, int bidders)
    {
        var which = random.Next(3);
        int? winners = which == 0 ? null : random.Next(1, bidders + 2);
        var total = terms.Goods.Aggregate(Exact.Zero, (sum, good) => sum + good.Weight);
        var percent = random.Next(50, 170) / Math.Min(bidders, winners ?? bidders);
        var weight = random.Next(4) == 0 ? terms.Goods[random.Next(terms.Goods.Count)].Weight : total * percent * 0.01m;
        return terms with { MaxWinners = winners, MaxWeight = which == 1 || weight == 0 ? (Exact?)null : weight };
    }

    public static Bid[] Bids(params IEnumerable<Exact> amounts) =>
        [.. amounts.Select((amount, i) => new Bid($"b{i}", amount))];

    public static Partition Partition(
        string mechanism,
        IEnumerable<long> weights,
        int bidders,
        decimal epsilon = 0.05m
    ) => Auctioneer.Partition(Terms(mechanism, weights) with { Epsilon = epsilon }, 1, bidders);

    public static int Place(string good) => int.Parse(good.AsSpan(1), CultureInfo.InvariantCulture);

    public static long Whole(Exact? value) => long.Parse($"{value}", CultureInfo.InvariantCulture);

    /// <summary>A ratio in ten-thousandths. It must have at most four places.</summary>
    public static BigInteger Parts(Exact? ratio) => Whole(ratio * 10_000);

    public static string Json<T>(T value) => JsonSerializer.Serialize(value, AuctionJson.Options);

    /// <summary>Zeros, ties, near ties, a giant, two sizes, a heavy tail, or plain uniform weights.</summary>
    public static long[] Weights(Random random, int goods)
    {
        var family = random.Next(8);
        return
        [
            .. Enumerable
                .Range(0, goods)
                .Select(good =>
                    family switch
                    {
                        0 => random.Next(4),
                        1 => random.Next(1, 4),
                        2 => random.Next(90, 101),
                        3 => good == 0 ? 5_000 : random.Next(1, 60),
                        4 => random.Next(2) == 0 ? random.Next(1, 8) : random.Next(40, 51),
                        5 => 10_000 / random.Next(1, 200),
                        6 => random.Next(1, 1_000_000),
                        _ => (long)random.Next(0, 30),
                    }
                ),
        ];
    }

    public static long[] Uniform(Random random, int goods, long low, long high) =>
        [.. Enumerable.Range(0, goods).Select(_ => random.NextInt64(low, high + 1))];

    public static Dictionary<string, IReadOnlyDictionary<string, Exact>> Profiles(IEnumerable<long[]> rows) =>
        rows.Index()
            .ToDictionary(
                row => $"b{row.Index:D6}",
                IReadOnlyDictionary<string, Exact> (row) =>
                    row
                        .Item.Index()
                        .Where(cell => cell.Item > 0 || cell.Index % 2 == 0)
                        .ToDictionary(cell => $"g{cell.Index}", cell => (Exact)cell.Item)
            );
}
