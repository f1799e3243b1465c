using static AuctionPlatform.Mechanisms.Tests.CapacityOracle;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>
/// Myerson's integral by brute force, for auctions with whole amounts and bonuses up to <see cref="Most"/> and
/// qualities of 1 or 2. A bidder's weight then changes only at a multiple of one half.
/// </summary>
internal static class Integral
{
    public const int Most = 8;
    private const decimal Step = 0.5m;

    /// <summary>Every amount at which something can change, and one between each two.</summary>
    public static IEnumerable<decimal> Amounts { get; } =
    [.. Enumerable.Range(0, (8 * Most) + 2).Select(i => i * Step / 2)];

    public static Auction With(Auction auction, int bidder, decimal amount) =>
        auction with
        {
            Bids = [.. auction.Bids.Select((bid, place) => place == bidder ? bid with { Amount = amount } : bid)],
        };

    /// <summary>The places of the standing bids, best first.</summary>
    public static int[] Ranking(Auction auction)
    {
        var sign = auction.Direction == Direction.Sale ? 1 : -1;
        return
        [
            .. from bid in auction.Bids.Index()
            let amount = Of(bid.Item.Amount)
            where sign * amount >= sign * Of(auction.Reserve)
            orderby sign * ((Of(bid.Item.Quality ?? 1) * amount) - Of(bid.Item.Bonus ?? 0)) descending
            select bid.Index,
        ];
    }

    /// <summary>The bundle's value at the bid, less what the bidder keeps: its weight at every worse amount.</summary>
    public static decimal Payment(Auction auction, int bidder, Func<Auction, decimal> weightIn)
    {
        var amount = Of(auction.Bids[bidder].Amount);
        var worse = auction.Direction == Direction.Sale ? -Step : Step;
        var kept = 0m;
        for (var other = amount + (worse / 2); other is > 0 and < 3 * Most; other += worse)
        {
            kept += worse * weightIn(With(auction, bidder, other));
        }

        return Of(auction.Bids[bidder].Quality ?? 1) * ((amount * weightIn(auction)) + kept);
    }

    /// <summary>Whether some bidder, whose bid is its true amount, would keep more with another.</summary>
    public static bool SomeoneGains(Auction auction, Func<Auction, int, (decimal Weight, decimal Payment)> awardOf)
    {
        decimal Kept(Auction played, int bidder)
        {
            var (weight, payment) = awardOf(played, bidder);
            return Utility(auction.Direction, auction.Bids[bidder], weight, payment);
        }

        return Enumerable
            .Range(0, auction.Bids.Count)
            .Any(bidder => Amounts.Max(amount => Kept(With(auction, bidder, amount), bidder)) > Kept(auction, bidder));
    }

    public static (decimal Weight, decimal Payment) ByLibrary(Auction auction, int bidder) =>
        Auctioneer.Settle(auction).Awards.FirstOrDefault(award => award.Bidder == auction.Bids[bidder].Bidder)
            is { } own
            ? (Of(own.Weight), Of(own.Payment))
            : (0, 0);

    private static decimal Utility(Direction direction, Bid truth, decimal weight, decimal payment)
    {
        var value = Of(truth.Quality ?? 1) * Of(truth.Amount) * weight;
        return direction == Direction.Sale ? value - payment : payment - value;
    }

    /// <summary>A sale with qualities or a tender with bonuses, with ties, weightless goods and rejected bids.</summary>
    public static Auction Draw(Random random, string mechanism)
    {
        var isSale = random.Next(2) == 0;
        var heaviest = random.GetItems([3, 8, 20], 1)[0];
        var weights = Make.Uniform(random, random.Next(1, 10), random.Next(5) == 0 ? 0 : 1, heaviest);
        var total = (int)weights.Sum() + 1;
        Exact? Sometimes(int odds, Exact value) => random.Next(odds) == 0 ? value : (Exact?)null;
        Exact? Capacity() =>
            random.Next(6) == 0 ? (Exact?)null : random.Next(1, total + 1) * (random.Next(3) == 0 ? 0.5m : 1);

        var terms = Make.Terms(mechanism, weights) with
        {
            Direction = isSale ? Direction.Sale : Direction.Procurement,
            Reserve = isSale ? random.Next(3) : Most - random.Next(2),
            MaxWinners = random.Next(2) == 0 ? null : random.Next(1, 5),
            MaxWeight = Sometimes(5, random.Next(1, total + 1)),
        };
        var bids = Enumerable
            .Range(0, random.Next(1, 7))
            .Select(place => new Bid($"b{place}", random.Next(Most + 1), isSale ? Sometimes(3, 2) : null)
            {
                Capacity = mechanism == "capacity" ? Capacity() : null,
                Bonus = isSale ? null : Sometimes(3, random.Next(5)),
            });
        return new Auction(terms, [.. bids]);
    }
}
