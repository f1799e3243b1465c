using AuctionPlatform.Client;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>The requests of the benchmarks, the same for the product and for the textbook server.</summary>
internal sealed class Market(Uri url, string[] bidderKeys)
{
    public const int Connections = 256;
    public const int Bidders = 2_000;

    private const string Goods =
        """[{"id":"top","weight":900},{"id":"side","weight":420},{"id":"article","weight":380},{"id":"search","weight":150},{"id":"footer","weight":30}]""";

    private readonly Random _random = new(1);
    private int _serial;

    public Uri Url => url;

    public string[] BidderKeys => bidderKeys;

    public AuctionClient Operator => new(url, Bench.OperatorKey);

    public LoadResult Run(Func<string> next, double seconds, int connections = Connections, int count = int.MaxValue)
    {
        using var load = new HttpLoad(url, connections);
        return load.Run(next, seconds, count);
    }

    public LoadResult RunAt(double perSecond, Func<string> next, double seconds)
    {
        using var load = new HttpLoad(url, Connections);
        return load.RunAt(perSecond, next, seconds);
    }

    /// <summary>Sends one request for each item.</summary>
    public LoadResult RunEach<T>(IReadOnlyList<T> items, Func<T, string> request, int connections = Connections)
    {
        var sent = 0;
        return Run(() => request(items[sent++]), double.MaxValue, connections, items.Count);
    }

    public string[] OpenRounds(int count)
    {
        string[] ids = [.. Enumerable.Range(0, count).Select(_ => $"round-{++_serial}")];
        RunEach(ids, id =>
            HttpLoad.Request("POST", "/v1/rounds", Bench.OperatorKey, $$"""{"id":"{{id}}","goods":{{Goods}}}""")
        );
        return ids;
    }

    /// <summary>A bid from a random bidder in a random one of the rounds, with an idempotency key as the typed client sends.</summary>
    public string Bid(string[] rounds) =>
        Bid(rounds[_random.Next(rounds.Length)], bidderKeys[_random.Next(bidderKeys.Length)]);

    public string Bid(string round, string key) =>
        HttpLoad.Request(
            "POST",
            $"/v1/rounds/{round}/bids",
            key,
            $$"""{"amount":"{{Amount()}}"}""",
            $"Idempotency-Key: request-{++_serial}\r\n"
        );

    public string InstantRound(int bids)
    {
        var first = _random.Next(Bidders);
        var lines = Enumerable
            .Range(first, bids)
            .Select(bidder => $$"""{"bidder":"bidder-{{bidder % Bidders}}","amount":"{{Amount()}}"}""");
        return HttpLoad.Request(
            "POST",
            "/v1/rounds",
            Bench.OperatorKey,
            $$"""{"id":"round-{{++_serial}}","goods":{{Goods}},"bids":[{{string.Join(',', lines)}}]}"""
        );
    }

    private string Amount() => $"{_random.Next(100)}.{_random.Next(100):00}";
}
