using AuctionPlatform.Mechanisms;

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
    public static IReadOnlyList<PaymentStep>? Of(Award award, Outcome outcome, Terms terms, GoodWeights weights)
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

        List<PaymentStep> steps = [];
        for (var rank = award.Rank; rank <= outcome.Awards.Count; rank++)
        {
            var weight = outcome.Awards[rank - 1].Weight;
            var below = outcome.Awards.ElementAtOrDefault(rank);
            if (below is null || MissesReserve(ScoreOf(below)))
            {
                // Scores only fall from here, so the reserve prices all that is left.
                steps.Add(new(Exact.Zero, weight, reserve, null));
                break;
            }

            steps.Add(new(below.Weight, weight, ScoreOf(below), below));
        }

        return steps.FindAll(step => step.To > step.From);

        Exact ScoreOf(Award rival) => rival.Amount!.Value * (weights.QualityOf(rival.Bidder) ?? Exact.One);

        bool MissesReserve(Exact score) => terms.Direction == Direction.Sale && score < reserve;
    }
}
