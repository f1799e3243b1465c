namespace AuctionPlatform.Web.WebConsole.Outcomes;

/// <summary>
/// One term of Myerson's payment: some units of a bundle, at the price of the bid that had to be beaten to win them.
/// </summary>
/// <param name="From">The weight that the bidder would have had one rank lower.</param>
/// <param name="To">The weight at this rank.</param>
/// <param name="Price">For each unit between them.</param>
/// <param name="SetBy">The rival whose bid is the price, or null where the reserve is.</param>
public sealed record PaymentStep(Exact From, Exact To, Exact Price, Award? SetBy)
{
    public Exact Cost => (To - From) * Price;

    /// <summary>The steps from the top down; null for a copy of the outcome that lacks the rivals' bids.</summary>
    /// <remarks>
    /// Under <c>capacity</c> it needs <c>weightsByRank</c>. Elsewhere a bidder at a lower rank would get that rank's bundle.
    /// </remarks>
    public static IReadOnlyList<PaymentStep>? Of(
        Award award,
        Outcome outcome,
        Terms terms,
        GoodWeights weights,
        IReadOnlyList<IReadOnlyList<Exact>>? weightsByRank = null
    )
    {
        if (outcome.Revenue is null)
        {
            return null;
        }

        var reserve = (terms.Reserve ?? Exact.Zero) * (weights.QualityOf(award.Bidder) ?? Exact.One);
        if (outcome.Mechanism == Auctioneer.PersonalMechanism)
        {
            return award.Weight.Sign > 0 ? [new(Exact.Zero, award.Weight, reserve, null)] : [];
        }

        var falling = weightsByRank is null
            ? [.. outcome.Awards.Skip(award.Rank - 1).Select(lower => lower.Weight)]
            : weightsByRank.ElementAtOrDefault(award.Rank - 1) ?? [];
        List<PaymentStep> steps = [];
        foreach (var (fallen, weight) in falling.Index())
        {
            var below = outcome.Awards.ElementAtOrDefault(award.Rank + fallen);
            if (below is null || MissesReserve(PriceSetBy(below)))
            {
                // Scores only worsen from here, so the reserve prices all that is left.
                steps.Add(new(Exact.Zero, weight, reserve, null));
                break;
            }

            steps.Add(new(falling.ElementAtOrDefault(fallen + 1), weight, PriceSetBy(below), below));
        }

        return steps.FindAll(step => step.To > step.From);

        Exact PriceSetBy(Award rival) =>
            (rival.Amount!.Value * (weights.QualityOf(rival.Bidder) ?? Exact.One))
            - (weights.BonusOf(rival.Bidder) ?? Exact.Zero)
            + (weights.BonusOf(award.Bidder) ?? Exact.Zero);

        bool MissesReserve(Exact price) => terms.Direction == Direction.Sale ? price < reserve : price > reserve;
    }
}
