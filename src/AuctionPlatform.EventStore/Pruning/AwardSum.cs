using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Pruning;

/// <summary>What awards must share to be added up. Each total of a bill, a statement or the charges then stays.</summary>
public sealed record AwardKind(
    string Bidder,
    Direction Direction,
    bool HasGoods,
    bool IsByDelivery,
    string? Currency = null,
    bool IsOfDraws = false
);

/// <summary>The sum of some pruned awards, in the place and at the time of the last of them.</summary>
public sealed record AwardSum(
    AwardKind Kind,
    long Position,
    int Rank,
    DateTimeOffset At,
    int Count,
    Exact Payment,
    string Charge
);

/// <summary>
/// Adds awards up by quarter of an hour. Every time zone's days begin on one, so a day's or a month's totals stay too.
/// </summary>
internal sealed class AwardSums
{
    private const long QuarterHourTicks = 15 * TimeSpan.TicksPerMinute;

    private readonly Dictionary<(AwardKind Kind, long Quarter), AwardSum> _sums = [];

    public IReadOnlyList<AwardSum> All => [.. _sums.Values];

    public void Add(long position, DateTimeOffset settledAt, OutcomeSecret round)
    {
        foreach (var award in round.Outcome.Awards)
        {
            var isByDelivery = round.Billing == BillingBasis.Delivery;
            var kind = new AwardKind(
                award.Bidder,
                round.Direction,
                award.Goods.Count > 0,
                isByDelivery,
                round.Currency
            );
            Add(new(kind, position, award.Rank, settledAt, Count: 1, award.Payment.GetValueOrDefault(), award.Charge!));
        }
    }

    /// <summary>Takes the lines of a batch of draws, which are on the bills alone. Their ranks keep them apart.</summary>
    public void Add(long position, IEnumerable<BillLine> ofDraws)
    {
        foreach (var (place, line) in ofDraws.Index())
        {
            var kind = new AwardKind(
                line.Bidder,
                line.Direction,
                HasGoods: true,
                IsByDelivery: false,
                line.Currency,
                IsOfDraws: true
            );
            Add(new(kind, position, place + 1, line.At, Count: 1, Payment: Exact.Zero, line.Amount));
        }
    }

    private void Add(AwardSum award)
    {
        var place = (award.Kind, award.At.UtcTicks / QuarterHourTicks);
        if (!_sums.TryGetValue(place, out var earlier))
        {
            _sums[place] = award;
            return;
        }

        _sums[place] = (award.At > earlier.At ? award : earlier) with
        {
            Count = earlier.Count + award.Count,
            Payment = earlier.Payment + award.Payment,
            Charge = CurrencyLabel.SumCharges([earlier.Charge, award.Charge]),
        };
    }
}
