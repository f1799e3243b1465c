using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Where the market starts. Any rates would do, but those of the market for divisible goods leave it little to mend.
/// A bidder's rate is the logarithm of the weight that it gets for a unit of money.
/// </summary>
internal static class OpeningMarket
{
    /// <summary>
    /// Offers this close count as equal, as rounding may part those of bidders whose weights are in proportion.
    /// </summary>
    private const long Tie = 1 << 8;

    private const int MaxRounds = 100;
    private const int MinRounds = 10;
    private const long EntryVisits = 60_000_000;

    /// <summary>
    /// Proportional response: each bidder spreads one unit of money over the goods by what each gave it last time.
    /// A good can serve only one bidder, so one that draws more than a unit is marked up.
    /// </summary>
    public static long[] Rates<T>(Valuations<T> table, CancellationToken cancel)
        where T : struct, IBinaryInteger<T>
    {
        double[] weights = Array.ConvertAll(table.Logs, Logarithm.Power),
            gains = [.. weights];
        var (utilities, prices) = (new double[table.Bidders], new double[table.Goods]);
        double[] markups = [.. Enumerable.Repeat(1.0, table.Goods)];
        for (var round = Math.Clamp(EntryVisits / (weights.Length + 1), MinRounds, MaxRounds); round > 0; round--)
        {
            cancel.ThrowIfCancellationRequested();
            Array.Clear(utilities);
            Array.Clear(prices);
            for (var entry = 0; entry < gains.Length; entry++)
            {
                utilities[table.BidderOf[entry]] += gains[entry];
            }

            for (var entry = 0; entry < gains.Length; entry++)
            {
                // The crumb keeps every price positive.
                gains[entry] = (gains[entry] / utilities[table.BidderOf[entry]]) + 1e-60;
                prices[table.GoodOf[entry]] += gains[entry];
            }

            for (var good = 0; good < prices.Length; good++)
            {
                markups[good] = Math.Clamp(markups[good] * prices[good], 1, 1e100);
                prices[good] *= markups[good];
            }

            for (var entry = 0; entry < gains.Length; entry++)
            {
                gains[entry] *= weights[entry] / prices[table.GoodOf[entry]];
            }
        }

        return Array.ConvertAll(utilities, LogOf);
    }

    /// <summary>
    /// The logarithm of each good's price: the highest offer for it, or the least long if nobody values it.
    /// </summary>
    public static long[] Prices<T>(Valuations<T> table, long[] rates)
        where T : struct, IBinaryInteger<T>
    {
        long[] prices = [.. Enumerable.Repeat(long.MinValue, table.Goods)];
        for (var entry = 0; entry < table.Logs.Length; entry++)
        {
            prices[table.GoodOf[entry]] = Math.Max(
                prices[table.GoodOf[entry]],
                table.Logs[entry] - rates[table.BidderOf[entry]]
            );
        }

        return prices;
    }

    /// <summary>
    /// Sells each good, dearest first, to the highest offer; of equal offers, to the bidder who has spent least.
    /// </summary>
    public static Holdings<T> Sell<T>(Valuations<T> table, long[] rates)
        where T : struct, IBinaryInteger<T>
    {
        var holdings = new Holdings<T>(table);
        long[] prices = Prices(table, rates),
            spent = [.. Enumerable.Repeat(long.MinValue, table.Bidders)];
        foreach (
            var good in Enumerable
                .Range(0, table.Goods)
                .Where(good => prices[good] > long.MinValue)
                .OrderByDescending(good => prices[good])
        )
        {
            var best = Dealing.Nobody;
            foreach (var entry in table.EntriesFor(good))
            {
                var bidder = table.BidderOf[entry];
                var highest = table.Logs[entry] - rates[bidder] >= prices[good] - Tie;
                best =
                    highest && (best == Dealing.Nobody || spent[bidder] < spent[table.BidderOf[best]]) ? entry : best;
            }

            holdings.Give(best);
            var buyer = table.BidderOf[best];
            spent[buyer] = Logarithm.Below(holdings.Values[buyer]) - rates[buyer];
        }

        return holdings;
    }

    private static long LogOf(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value),
            mantissa = (bits & ((1L << 52) - 1)) | (1L << 52);
        return Logarithm.Below(mantissa) + (((bits >> 52) - 1023 - 52) << Logarithm.FractionBits);
    }
}
