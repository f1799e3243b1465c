using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary><c>nash-personal</c> (Section 7): from each bidder's own weights to its own bundle.</summary>
internal sealed class PersonalWeights(PartitionRequest request, int[] starts, int[] goodOf) : IIntegerWork
{
    /// <summary>1 / 1.45, rounded up.</summary>
    private const int PromisedRatio = 6_897;

    private const string StoppedShortWarning =
        "The market reached its step limit before it proved Nash welfare within 1.45 of the best. The certificate gives what it did prove.";

    public static Partition Partition(PartitionRequest request)
    {
        if (request.Bidders == 0)
        {
            return new Partition([], Certify(new Envy(true, true), Ratio.One), []);
        }

        var places = GoodIndex.Of(request.Goods);
        var entries = request.Profiles.Sum(profile => profile.Weights.Count(pair => pair.Value.Sign > 0));
        var (starts, goodOf, weights) = (new int[request.Bidders + 1], new int[entries], new Exact[entries]);
        for (int bidder = 0, entry = 0; bidder < request.Bidders; bidder++)
        {
            foreach (var (good, weight) in request.Profiles[bidder].Weights.Where(pair => pair.Value.Sign > 0))
            {
                (goodOf[entry], weights[entry]) = (places[good], weight);
                entry++;
            }

            // The order in which a map lists its goods must not matter.
            Array.Sort(goodOf, weights, starts[bidder], entry - starts[bidder]);
            starts[bidder + 1] = entry;
        }

        return Unit.Count(entries, entry => weights[entry], new PersonalWeights(request, starts, goodOf));
    }

    public Partition Run<T>(T[] weights, Unit unit)
        where T : struct, IBinaryInteger<T>
    {
        var table = new Valuations<T>(request.Goods.Count, starts, goodOf, weights);
        var (holdings, ratio) = Allocate(table);

        // Goods that nobody values are dealt in turn.
        var dealt = 0;
        int[] places = [.. Enumerable.Range(0, table.Goods)];
        var owners = Array.ConvertAll(places, good =>
            holdings.Entries[good] == Dealing.Nobody ? dealt++ % table.Bidders : holdings.Holder(good)
        );
        var goods = GoodsByBundle.List(request.Goods, places, owners, [.. Enumerable.Range(0, table.Bidders)]);
        return new Partition(
            [
                .. request.Profiles.Select(
                    (profile, bidder) => new Bundle(goods[bidder], unit.Times(holdings.Values[bidder]), profile.Bidder)
                ),
            ],
            Certify(PersonalCertificate.EnvyOf(table, owners, holdings.Values), ratio),
            ratio < PromisedRatio ? [StoppedShortWarning] : []
        );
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
