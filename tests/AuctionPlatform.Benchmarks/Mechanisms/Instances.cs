using System.Text.Json;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Benchmarks.Mechanisms;

/// <summary>A makespan benchmark: weights to split into n bundles.</summary>
internal sealed record Makespan(string Name, int N, long[] Weights);

/// <summary>The inputs of the sections on mechanisms. All are seeded.</summary>
internal static class Instances
{
    public static readonly string[] CommonMechanisms = ["round-robin", "efx", "ef1", "mms", "maximin", "nash"];

    public static readonly (string Name, Func<Random, long> Draw)[] Families =
    [
        ("uniform", random => random.Next(1, 1_000_001)),
        ("heavy-tailed", random => 1_000_000_000 / random.Next(1_000, 1_000_001)),
        ("two-sized", random => random.Next(2) == 0 ? random.Next(5_000, 15_001) : random.Next(80_000, 100_001)),
    ];

    public static long[] Draw(Func<Random, long> draw, int goods, Random random) =>
        [.. Enumerable.Range(0, goods).Select(_ => draw(random))];

    public static Terms Terms(string mechanism, IEnumerable<long> weights) =>
        new() { Mechanism = mechanism, Goods = [.. weights.Select((weight, i) => new Good($"good-{i}", weight))] };

    public static Auction Auction(long[] weights, int bidders)
    {
        var random = new Random(2);
        return new Auction(
            Terms("ef1", weights),
            [.. Enumerable.Range(0, bidders).Select(i => new Bid($"bidder-{i}", random.Next(1, 1_000_000) / 100m))]
        );
    }

    public static double ToDouble(Exact? value) => double.Parse($"{value}", null);

    /// <summary>The makespan benchmarks that sit beside the repository, or none, saying so.</summary>
    public static Makespan[] Makespans()
    {
        if (Repository.SharedData("partitions.jsonl") is { } path)
        {
            return
            [
                .. File.ReadLines(path)
                    .Select(line => JsonSerializer.Deserialize<Makespan>(line, JsonSerializerOptions.Web)!),
            ];
        }

        Console.WriteLine("Skipped: ../shared/data/partitions.jsonl is absent.");
        return [];
    }
}
