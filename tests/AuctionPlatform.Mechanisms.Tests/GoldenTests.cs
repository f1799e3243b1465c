using System.Collections.Concurrent;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>
/// Pins every released version. Auditors compute old rounds again, so a golden file never changes:
/// a better partition is a new version, whose failure here prints the lines of a new file.
/// </summary>
public sealed class GoldenTests
{
    private static readonly string[] Pinned =
    [
        .. Directory.GetFiles(AppContext.BaseDirectory, "golden*.txt").SelectMany(File.ReadLines),
    ];

    // Between them these reach the enumeration, the level search, local search, the LP, the exact searches, each width
    // of number, and the step limit.
    private static readonly Family[] Quick =
    [
        new("tiny", Count: 300, MostGoods: 9, MostBidders: 5, Low: 0, High: 12, 0.05m),
        new("small", Count: 60, MostGoods: 24, MostBidders: 9, Low: 300, High: 700, 0.001m),
        new("tight", Count: 20, MostGoods: 120, MostBidders: 50, Low: 20, High: 300, 0.002m),
        new("wide", Count: 10, MostGoods: 60, MostBidders: 20, Low: 1, High: 1_000_000, 0.005m, Crumb: true),
    ];

    private static readonly Family[] Slow =
    [
        new("large", Count: 2, MostGoods: 12_000, MostBidders: 5_000, Low: 1, High: 1_000_000, 0.02m),
        new(
            "widest",
            Count: 1,
            MostGoods: 600,
            MostBidders: 220,
            Low: 100_000_000_000_000,
            High: 999_999_999_999_999,
            0.01m,
            Crumb: true
        ),
        new("stopped", Count: 1, MostGoods: 20_000, MostBidders: 9_000, Low: 1, High: 1_000_000_000, 0.000000001m),
    ];

    public static TheoryData<string> Mechanisms => [.. Auctioneer.Mechanisms];

    [Theory]
    [MemberData(nameof(Mechanisms))]
    public void Every_version_gives_its_pinned_partitions(string mechanism)
    {
        string[] unpinned =
        [
            .. from version in Enumerable.Range(1, Auctioneer.CurrentVersion(mechanism))
            from family in Quick.Concat(Slow)
            where mechanism != "capacity" || family.MostBidders <= Limits.BiddersByCapacity
            let line = Line(mechanism, version, family)
            where !Pinned.Contains(line)
            select line,
        ];

        Assert.True(unpinned.Length == 0, $"In no golden file:\n{string.Join('\n', unpinned)}");
    }

    [Fact]
    public void Version_1_gives_its_pinned_partitions_under_maxWinners_and_maxWeight()
    {
        static Partition Limited(Auction auction, int place)
        {
            var winners = (auction.Bids.Count + 1) / 2;
            var total = auction.Goods.Aggregate(Exact.One, (sum, good) => sum + good.Weight);
            var percent = (80 + (15 * (place % 5))) / winners;
            var limit = Make.Whole((total * percent * 0.01m).Ceiling(0));
            return Auctioneer.Partition(
                auction with
                {
                    MaxWinners = winners,
                    MaxWeight = limit,
                },
                1,
                auction.Bids.Count
            );
        }

        string[] lines =
        [
            .. from mechanism in Make.CommonMechanisms
            let partitions = Quick.SelectMany(family => family.Draw(mechanism).Take(30)).Select(Limited)
            select $"{mechanism} 1 limited {Digest(partitions.Select(Make.Json))}",
        ];

        Assert.True(lines.All(Pinned.Contains), $"In no golden file:\n{string.Join('\n', lines.Except(Pinned))}");
    }

    [Fact]
    public void Version_1_gives_its_pinned_outcomes_with_capacities_and_bonuses()
    {
        static Outcome Tender(Auction auction, int place)
        {
            var total = Make.Whole(auction.Goods.Aggregate(Exact.One, (sum, good) => sum + good.Weight).Ceiling(0));
            var share = total / auction.Bids.Count;
            var bids = auction.Bids.Select(
                (bid, i) => bid with { Capacity = 1 + (share * (1 + ((i + place) % 7)) / 2), Bonus = i % 3 }
            );
            return Auctioneer.Settle(auction with { Direction = Direction.Procurement, Reserve = 7, Bids = [.. bids] });
        }

        var outcomes = Quick.SelectMany(family => family.Draw("capacity")).Select(Tender);

        var line = $"capacity 1 tenders {Digest(outcomes.Select(Make.Json))}";
        Assert.True(Pinned.Contains(line), $"In no golden file:\n{line}");
    }

    [Fact]
    public void Outcomes_are_the_same_in_any_culture_and_on_many_threads_at_once()
    {
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (
            odd.NumberFormat.NumberDecimalSeparator,
            odd.NumberFormat.NumberGroupSeparator,
            odd.NumberFormat.NegativeSign
        ) = (",", ".", "−");
        var results = new ConcurrentBag<string>();
        Thread[] threads =
        [
            .. Enumerable.Range(0, 3).Select(_ => new Thread(() => results.Add(SettleAll())) { CurrentCulture = odd }),
        ];

        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());

        Assert.Equal(Enumerable.Repeat(SettleAll(), threads.Length), results);
    }

    private static string SettleAll() =>
        Digest(
            from mechanism in Auctioneer.Mechanisms
            from family in Quick
            from auction in family.Draw(mechanism).Take(5)
            select Make.Json(Auctioneer.Settle(auction with { Reserve = 1.5m }))
        );

    private static string Line(string mechanism, int version, Family family) =>
        $"{mechanism} {version} {family.Name} "
        + Digest(
            family
                .Draw(mechanism)
                .Select(auction =>
                    Make.Json(
                        mechanism == "nash-personal"
                            ? Auctioneer.PartitionPersonal(
                                auction,
                                version,
                                auction.Bids.ToDictionary(bid => bid.Bidder, bid => bid.Weights!)
                            )
                            : Auctioneer.Partition(auction, version, auction.Bids.Count)
                    )
                )
        );

    private static string Digest(IEnumerable<string> texts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(texts))), 0, 16);

    /// <summary>
    /// The first auction of a family has its most goods and bidders. Numbers come from a generator that no runtime can
    /// change.
    /// </summary>
    private sealed record Family(
        string Name,
        int Count,
        int MostGoods,
        int MostBidders,
        long Low,
        long High,
        decimal Epsilon,
        bool Crumb = false
    )
    {
        private const int MostValued = 12;

        public IEnumerable<Auction> Draw(string mechanism)
        {
            var state = (ulong)MostGoods;
            long Next(long low, long high) =>
                low
                + (long)(
                    ((state = (state * 6364136223846793005) + 1442695040888963407) >> 11) % (ulong)(high - low + 1)
                );
            Exact Weight(int place) => Crumb && place == 0 ? 1e-20m : Next(Low, High);
            for (var i = 0; i < Count; i++)
            {
                var (goods, bidders) =
                    i == 0 ? (MostGoods, MostBidders) : ((int)Next(1, MostGoods), (int)Next(1, MostBidders));
                var terms = Make.Terms(mechanism, Enumerable.Range(0, goods).Select(Weight)) with { Epsilon = Epsilon };
                Dictionary<string, Exact>? Weights() =>
                    mechanism != "nash-personal"
                        ? null
                        : Enumerable
                            .Range(0, MostValued)
                            .Select(_ => (int)Next(0, goods - 1))
                            .Distinct()
                            .ToDictionary(good => terms.Goods[good].Id, Weight);
                var bids = Enumerable
                    .Range(0, bidders)
                    .Select(bidder => new Bid($"b{bidder}", Next(1, 9) * (Exact)0.75m, null, Weights()));
                yield return new Auction(terms, [.. bids]);
            }
        }
    }
}
