using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary><c>nash-personal</c> (Section 7): from each bidder's own weights to its own bundle.</summary>
internal sealed class PersonalWeights(PartitionRequest request, PersonalEntries entries) : IIntegerWork<Partition>
{
    /// <summary>1 / 1.45, rounded up.</summary>
    private const int PromisedRatio = 6_897;

    private const string StoppedShortWarning =
        "The market reached its step limit before it proved Nash welfare within 1.45 of the best. "
        + "The certificate gives what it did prove.";

    public static Partition Partition(PartitionRequest request)
    {
        if (request.Bidders == 0)
        {
            return new Partition([], Certify(new Envy(true, true), Ratio.One), []);
        }

        var entries = new PersonalEntries(request);
        return entries.RunOnWholeNumbers(new PersonalWeights(request, entries));
    }

    public Partition Run<T>(T[] weights, Unit unit)
        where T : struct, IBinaryInteger<T>
    {
        var table = entries.Table(weights);
        var (holdings, ratio) = Allocate(table);
        var holders = Array.ConvertAll(holdings.Entries, entry =>
            entry == Dealing.Nobody ? Dealing.Nobody : table.BidderOf[entry]
        );
        var (bundles, envy) = entries.Finish(table, holders, holdings.Values, unit);
        return new Partition(bundles, Certify(envy, ratio), ratio < PromisedRatio ? [StoppedShortWarning] : []);
    }

    private static Certificate Certify(Envy envy, int ratio) =>
        new(envy.Ef1, envy.Efx, null, null, null, Ratio.ToExact(ratio), null, null);

    private (Holdings<T> Holdings, int Ratio) Allocate<T>(Valuations<T> table)
        where T : struct, IBinaryInteger<T>
    {
        long[] opening = OpeningMarket.Rates(table, request.Cancel),
            rates = [.. opening];
        var holdings = OpeningMarket.Sell(table, rates);
        var budget = StepBudget.For<T>(request.Effort, request.Cancel);
        var market = new Market<T>(table, holdings, rates, budget);
        budget.StartShare(2);
        bool cleared = market.Clear(),
            shortage = market.FoundShortage;
        if (!cleared)
        {
            var repair = new Repair<T>(table, holdings, budget);
            budget.StartShare(3);
            shortage |= repair.FindsShortage();
            budget.StartShare(6);
            repair.MoveGoods();
        }

        return (
            holdings,
            shortage
                ? Ratio.One
                : Math.Max(
                    PersonalCertificate.NashRatio(table, holdings.Values, rates),
                    PersonalCertificate.NashRatio(table, holdings.Values, opening)
                )
        );
    }
}
