using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// <c>ef1-personal</c> (the end of Appendix A.2). The matching is worth at least the most that anyone values one good,
/// which is 1/m of any allocation's welfare. With one good each it is EF1, and the envy cycles keep it so and leave
/// nobody worse off. The matching reads the amounts, so this is no row of <see cref="MechanismVersions"/>.
/// </summary>
internal sealed class PersonalEf1(PersonalEntries entries, Exact[] amounts, CancellationToken cancel)
    : IIntegerWork<Partition>
{
    public const int Version = 1;

    private const string NotTruthfulWarning =
        "ef1-personal reads the bids to split the goods, so it is not truthful: a bidder can gain by a false bid. "
        + "Use it only with values that you know.";

    // The matching's sums stay within three times the greatest value.
    private const long NarrowValue = long.MaxValue / 4;

    /// <param name="request">The goods and the bidders' weights.</param>
    /// <param name="amounts">Each profile's amount.</param>
    public static Partition Partition(PartitionRequest request, Exact[] amounts)
    {
        if (request.Bidders == 0)
        {
            return Certified([], new Envy(true, true));
        }

        var entries = new PersonalEntries(request);
        return entries.RunOnWholeNumbers(new PersonalEf1(entries, amounts, request.Cancel));
    }

    public Partition Run<T>(T[] weights, Unit unit)
        where T : struct, IBinaryInteger<T>
    {
        var table = entries.Table(weights);
        var values = ValuesOf(table);
        var matched = values.All(value => value < NarrowValue)
            ? new BestMatching<T, long>(table, Array.ConvertAll(values, value => (long)value), cancel).Find()
            : new BestMatching<T, BigInteger>(table, values, cancel).Find();

        var cycles = new EnvyCycles<T>(table, cancel);
        foreach (var entry in matched)
        {
            cycles.Give(table.GoodOf[entry], table.BidderOf[entry]);
        }

        var taken = matched.Select(entry => table.GoodOf[entry]).ToHashSet();
        for (var good = 0; good < table.Goods; good++)
        {
            if (!taken.Contains(good) && !table.EntriesFor(good).IsEmpty)
            {
                cycles.Place(good, KeenestFor(good, table, values));
            }
        }

        var (bundles, envy) = entries.Finish(table, cycles.Holders(), cycles.OwnWeights(), unit);
        return Certified(bundles, envy);
    }

    private static Partition Certified(Bundle[] bundles, Envy envy) =>
        new(bundles, new Certificate(envy.Ef1, envy.Efx, null, null, null, null, null, null), [NotTruthfulWarning]);

    private static int KeenestFor<T>(int good, Valuations<T> table, BigInteger[] values)
        where T : struct, IBinaryInteger<T> => table.BidderOf[table.EntriesFor(good).ToArray().MaxBy(at => values[at])];

    /// <summary>Each entry's weight times its bidder's amount, as whole numbers of one unit.</summary>
    private BigInteger[] ValuesOf<T>(Valuations<T> table)
        where T : struct, IBinaryInteger<T>
    {
        var scale = amounts.Max(amount => amount.Scale);
        var wholeAmounts = Array.ConvertAll(amounts, amount => amount.UnitsAt(scale));
        return [.. table.Weights.Select((weight, entry) => Whole.Wide(weight) * wholeAmounts[table.BidderOf[entry]])];
    }
}
