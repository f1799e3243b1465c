using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>Computes a settled round again, as far as its bundle's openings allow.</summary>
internal sealed class SettlementCheck(AuditBundle bundle, FinishedLog log, Settled settled)
{
    private RoundState Round => log.State;

    private bool IsByCapacity => Round.Terms.Mechanism == Auctioneer.CapacityMechanism;

    public Verification Run(bool allowPartial, CancellationToken cancel)
    {
        var shown = bundle.Outcome
            ?? throw new VerificationException("The round was settled, but the bundle has no outcome.");
        var partition = Settlement.PartitionByRanking(
            Round,
            () => settled.Awards.Select(award => award.Bidder),
            cancel
        );
        if (JsonDifference.Find("", Round.Partition, partition) is { } difference)
        {
            var source = IsByCapacity ? "the ranking and the capacities" : "the terms";
            throw new VerificationException(
                $"The partition in entry {settled.Index - 1} is not the one that {source} give: "
                    + $"{difference.TrimStart('.')}."
            );
        }

        var opened = Openings.Of(bundle, log, settled);
        if (!allowPartial)
        {
            RequireAll(opened);
        }

        var due = AllAmounts(opened, shown) is { } amounts
            ? WholeOutcome(partition, amounts, opened, shown, cancel)
            : new PartialOutcome(Round, partition, settled, opened).Build(cancel);
        return JsonDifference.Find("outcome", shown, due) is { } fault
            ? throw new VerificationException($"The outcome does not follow from the log and the openings: {fault}.")
            : new Verification(Round.Id, Round.Phase, [.. Checked(opened, partition)], [.. LeftOut(opened)]);
    }

    private void RequireAll(Openings opened)
    {
        var bids = Round
            .StandingBids()
            .Where(bid => !opened.Amounts.ContainsKey(bid.Bidder))
            .Select(bid => $"the bid of '{bid.Bidder}' at entry {bid.Index}");
        var payments = settled
            .Awards.Where(award => !opened.Payments.ContainsKey(award.Bidder))
            .Select(award => $"the payment of '{award.Bidder}'");
        if (bids.Concat(payments).FirstOrDefault() is { } first)
        {
            throw new VerificationException(
                $"The bundle lacks the opening of {first}. "
                    + "If it is a bidder's private copy, ask for a partial verification (--partial)."
            );
        }
    }

    /// <summary>
    /// Where an opening is missing but the outcome states the amount, all else must at least agree with that amount.
    /// </summary>
    private Dictionary<string, Exact>? AllAmounts(Openings opened, Outcome shown)
    {
        if (opened.Amounts.Count == Round.BidCount)
        {
            return opened.Amounts;
        }

        // A private copy has no totals, and nothing in it stands without an opening.
        if (shown.Revenue is null)
        {
            return null;
        }

        var amounts = new Dictionary<string, Exact>(opened.Amounts);
        foreach (var award in shown.Awards)
        {
            if (award.Amount is { } stated && Round.StandingBidOf(award.Bidder) is not null)
            {
                amounts.TryAdd(award.Bidder, stated);
            }
        }

        return amounts.Count == Round.BidCount ? amounts : null;
    }

    private Outcome WholeOutcome(
        Partition partition,
        Dictionary<string, Exact> amounts,
        Openings opened,
        Outcome shown,
        CancellationToken cancel
    )
    {
        CheckRanking(Settlement.Ranking(Round, bid => amounts[bid.Bidder]));
        var outcome = Settlement.Price(Round, partition, bid => amounts[bid.Bidder], cancel);
        foreach (var due in outcome.Awards)
        {
            if (opened.Payments.TryGetValue(due.Bidder, out var payment) && payment != due.Payment)
            {
                throw new VerificationException(
                    $"The settlement commits to a payment of {payment} for '{due.Bidder}', "
                        + $"but the bids give {due.Payment}."
                );
            }
        }

        // With no rival, a private copy has every opening, and still no totals.
        var isLonePrivateCopy =
            Round is { BidCount: <= 1, Terms.Disclosure: Disclosure.Private }
            && shown is { Welfare: null, Revenue: null };
        return isLonePrivateCopy ? outcome with { Welfare = null, Revenue = null } : outcome;
    }

    private void CheckRanking(IEnumerable<string> ranking)
    {
        foreach (var (place, due) in ranking.Index())
        {
            var logged = settled.Awards[place].Bidder;
            if (due != logged)
            {
                throw new VerificationException(
                    $"The settlement gives rank {place + 1} to '{logged}', but the bids give it to '{due}'."
                );
            }
        }
    }

    private IEnumerable<string> Checked(Openings opened, Partition partition)
    {
        var bidders = Round.Terms.Mechanism switch
        {
            Auctioneer.PersonalMechanism => "the standing bidders' public weights",
            Auctioneer.CapacityMechanism => "the ranking with its capacities",
            _ => $"n = {Round.BidCount}",
        };
        yield return $"Partition: {Round.Terms.Mechanism} version {Round.Opened.MechanismVersion} "
            + $"gives these bundles and this certificate from the terms and {bidders} alone.";
        var winners = partition.Bundles.Count;
        if (winners < Round.BidCount)
        {
            var rule = winners == Round.Terms.MaxWinners ? "maxWinners" : Round.Terms.Mechanism;
            yield return $"Winners: under {rule} the best {winners} of {Round.BidCount} bids share the goods, "
                + "and the certificate speaks of their bundles alone.";
        }

        if (IsByCapacity)
        {
            yield return "Capacities: nobody gets more than the capacity that the log has for it.";
        }

        if (Round.Terms.MaxWeight is { } limit)
        {
            yield return $"Weights: no bundle weighs more than {limit}, "
                + "and the certificate speaks of the awarded goods alone.";
        }

        yield return $"Openings: {opened.Amounts.Count} of {Round.BidCount} amounts and "
            + $"{opened.Payments.Count} of {Round.BidCount} payments "
            + "are opened, and match their commitments.";
        yield return opened.Amounts.Count == Round.BidCount
            ? "Outcome: the ranking, every payment and every charge were computed again, and agree."
            : "Outcome: it agrees with the log and the openings, and each opened payment is one that the rules allow.";
    }

    private IEnumerable<string> LeftOut(Openings opened)
    {
        if (Round.BidCount - opened.Amounts.Count is > 0 and var unopened)
        {
            yield return $"Amounts: {unopened} of {Round.BidCount} bids stay sealed, so their amounts, "
                + "and that they meet the reserve, are not checked.";
            yield return "Ranking: that the order follows the bids needs every opening.";
            yield return "Payments: that each is exactly what the other bids imply needs every opening, "
                + "and so do welfare and revenue.";
        }

        if (Round.BidCount - opened.Payments.Count is > 0 and var uncommitted)
        {
            yield return $"Commitments: those to {uncommitted} of {Round.BidCount} payments are not opened.";
        }
    }
}
