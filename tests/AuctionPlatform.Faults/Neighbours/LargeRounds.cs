using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Neighbours;

/// <summary>The rounds that cost a node most.</summary>
internal static class LargeRounds
{
    public static string[] Ids { get; } = ["most-goods", "most-bids", "hidden", "hard"];

    /// <summary>Terms on which a search runs to its limit of steps.</summary>
    public static Dictionary<string, object> Hard()
    {
        var random = new Random(1);
        var goods = Enumerable
            .Range(0, 60)
            .Select(place => new { id = $"g{place}", weight = random.NextInt64(1L << 40, 1L << 41) });
        return new()
        {
            ["mechanism"] = "maximin",
            ["epsilon"] = "0.000000000001",
            ["goods"] = goods.ToList(),
        };
    }

    public static object MostBids(string id) =>
        new
        {
            id,
            mechanism = "round-robin",
            disclosure = "public",
            goods = Goods(Limits.GoodsPerRound),
            bids = Bids(Limits.BiddersPerRound),
        };

    public static IEnumerable<object> Bids(int count) =>
        Enumerable.Range(0, count).Select(place => new { bidder = $"b{place}", amount = 1 + (place % 997) });

    public static IEnumerable<object> Goods(int count) =>
        Enumerable.Range(0, count).Select(place => new { id = $"g{place}", weight = 1 + (place % 991) });

    public static async Task CreateAsync(Api api, string operatorKey)
    {
        var hard = Hard();
        hard["id"] = "hard";
        var roster = Enumerable.Range(0, Limits.BiddersPerRound).Select(place => new { bidder = $"b{place}" });
        object[] rounds =
        [
            new { id = "most-goods", goods = Goods(Limits.GoodsPerRound) },
            MostBids("most-bids"),
            new
            {
                id = "hidden",
                mechanism = "round-robin",
                goods = Goods(10),
                roster,
                bids = Bids(Limits.BiddersPerRound),
            },
            hard,
        ];
        foreach (var round in rounds)
        {
            _ = (await api.InsistAsync(new(HttpMethod.Post, "/v1/rounds", operatorKey, round), Wait.Timeout)).Json;
        }

        await Wait.UntilAsync("the lists have them", async () =>
            (await api.AsOperatorAsync(HttpMethod.Get, "/v1/rounds?search=none")).Json["stale"] is null
        );
    }
}
