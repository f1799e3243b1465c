using AuctionPlatform.Domain.Bills;
using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.EventStore.ReadModels;

namespace AuctionPlatform.Server.Bills;

/// <summary>The units that have been reported under one award, beside its forecast.</summary>
public sealed record DeliveredAward(string Bidder, string Round, Exact Forecast, Exact Delivered);

/// <summary>
/// What has become of a round's awards and goods. A round and those that reoffer its goods are a family, in which a good
/// belongs to at most one award that is not void.
/// </summary>
internal sealed class RoundBillingService(
    IGrainFactory grains,
    SettledAwards awards,
    BillIndex index,
    BillQueries queries,
    ReadModelProgress progress,
    MasterKey key
)
{
    /// <summary>For staff.</summary>
    public async Task<Result<RoundBilling>> OfAsync(string id)
    {
        var round = await grains.Round(id).ViewAsync(null);
        if (round.Refused)
        {
            return round.Refusal;
        }

        var unsold = await UnsoldAsync(round.Value);
        if (unsold.Refused)
        {
            return unsold.Refusal;
        }

        var standings = await StandingsAsync(id);
        return standings.Map(all => new RoundBilling(all, unsold.Value));
    }

    /// <summary>The standings of all winners, or of those among these bidders. The caller must be allowed to see them.</summary>
    public async Task<Result<List<AwardStanding>>> StandingsAsync(string round, IEnumerable<string>? bidders = null)
    {
        var winners = await awards.OfAsync(round);
        if (winners.Refused)
        {
            return winners.Refusal;
        }

        var asked = bidders?.Where(winners.Value.ContainsKey) ?? winners.Value.Keys;
        var latest = await LatestAsync([.. asked.Select(bidder => new HeldGoods(round, bidder, []))]);
        return latest.Map(all =>
            all.ConvertAll(one => StandingOf(one.Award.Bidder, winners.Value[one.Award.Bidder], one.Latest))
        );
    }

    /// <summary>The awards that these lines report deliveries for. Each one's latest entry has its running total.</summary>
    public async Task<Result<List<DeliveredAward>>> DeliveredAsync(IEnumerable<BillLine> lines)
    {
        var reported = lines
            .Where(line => line.Kind == BillKind.Delivery)
            .DistinctBy(line => (line.Bidder, line.Round))
            .OrderBy(line => line.Bidder, StringComparer.Ordinal)
            .ToList();
        if (reported is [])
        {
            return new List<DeliveredAward>();
        }

        var latest = await LatestAsync(reported.ConvertAll(line => new HeldGoods(line.Round!, line.Bidder, [])));
        return latest.Map(all => reported.Zip(all, (line, found) => DeliveredOf(line, found.Latest)).ToList());

        static DeliveredAward DeliveredOf(BillLine line, StoredBillEntry? latest) =>
            new(line.Bidder, line.Round!, line.Forecast ?? Exact.Zero, latest?.Figures.Delivered ?? Exact.Zero);
    }

    /// <summary>A settled round's goods that no award of its family holds. None can be offered again once the first is pruned.</summary>
    private async Task<Result<List<Good>>> UnsoldAsync(RoundView round)
    {
        var sold = await SoldAsync(round.Reoffers ?? round.Id, exceptIn: null);
        if (sold.Refusal?.Code == ErrorCodes.RoundPruned.Name)
        {
            return new List<Good>();
        }

        return sold.Map(ids => round.Goods.Where(good => !ids.Contains(good.Id)).ToList());
    }

    /// <summary>Why a round may not reoffer these goods, or null if it may.</summary>
    public async Task<Refusal?> RefuseReofferAsync(string id, string original, IReadOnlyList<Good> goods)
    {
        var round = await grains.Round(original).ViewAsync(null);
        if (round.Refused)
        {
            return round.Refusal;
        }

        if (round.Value is { Series: not null, BidsFrom: BidSource.Operator })
        {
            return Refusal.BadInput($"Round '{original}' is a draw, whose goods cannot be offered again.");
        }

        if (round.Value.Reoffers is { } first)
        {
            return Refusal.BadInput(
                $"'reoffers' must name the round that first offered the goods, which is '{first}'."
            );
        }

        var ids = goods.Select(good => good.Id).ToList();
        if (ids.Except(round.Value.Goods.Select(good => good.Id)).FirstOrDefault() is { } stranger)
        {
            return Refusal.BadInput($"Round '{original}' has no good '{stranger}' to offer again.");
        }

        // A repeat of the request that made an instant round would otherwise meet that round's own awards.
        var sold = await SoldAsync(original, exceptIn: id);
        if (sold.Refused)
        {
            return sold.Refusal;
        }

        return ids.Find(sold.Value.Contains) is { } taken
            ? ErrorCodes.GoodsStillSold.Refuse(
                $"The good '{taken}' of round '{original}' belongs to an award that stands. Void that first."
            )
            : null;
    }

    private static AwardStanding StandingOf(string bidder, BilledAward award, StoredBillEntry? latest)
    {
        var delivered = latest?.Figures.Delivered ?? Exact.Zero;
        var billed = award.TotalAfter(delivered);
        if (latest?.Figures.Billed is { } withinBudget)
        {
            var written = CurrencyLabel.SumCharges([award.TotalAfter(Exact.Zero), $"{withinBudget}"]);
            return new(bidder, award.Forecast, delivered, written) { VoidReason = latest.Figures.Reason };
        }

        return latest?.Entry.Kind == BillKind.Void
            ? new(bidder, award.Forecast, delivered, CurrencyLabel.SumCharges([billed, latest.Figures.Amount]))
            {
                VoidReason = latest.Figures.Reason,
            }
            : new(bidder, award.Forecast, delivered, billed);
    }

    private async Task<Result<HashSet<string>>> SoldAsync(string original, string? exceptIn)
    {
        var outcome = await grains.Round(original).OutcomeAsync(null);
        if (outcome.Refused)
        {
            return outcome.Refusal;
        }

        if (!await progress.CatchUpAsync())
        {
            return Refusal.Unavailable("The list of awards is still catching up.");
        }

        var first = outcome
            .Value.Awards.Where(award => award.Goods.Count > 0)
            .Select(award => new HeldGoods(original, award.Bidder, award.Goods));
        var later = (await queries.ReofferedAsync(original)).Where(award => award.Round != exceptIn);
        var latest = await LatestAsync([.. first, .. later]);
        return latest.Map(all =>
            all.Where(one => one.Latest?.Entry.Kind != BillKind.Void).SelectMany(one => one.Award.Goods).ToHashSet()
        );
    }

    private async Task<Result<List<(HeldGoods Award, StoredBillEntry? Latest)>>> LatestAsync(List<HeldGoods> held)
    {
        var found = await index.FindAwardsAsync(held.Select(award => BillIndex.KeyOfAward(award.Bidder, award.Round)));
        List<(HeldGoods, StoredBillEntry?)> latest = [];
        foreach (var award in held)
        {
            try
            {
                using var cipher = new StreamCipher(key, Streams.OfBill(award.Bidder));
                var row = found.GetValueOrDefault(BillIndex.KeyOfAward(award.Bidder, award.Round));
                latest.Add(
                    (award, row is null ? null : StoredBillEntry.Open(cipher, award.Bidder, row.Index, row.Stored))
                );
            }
            catch (DamagedStreamException damage)
            {
                return BillLog.Explain(award.Bidder, damage)!;
            }
        }

        return latest;
    }
}
