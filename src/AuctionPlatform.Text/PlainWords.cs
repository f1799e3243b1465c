using System.Globalization;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>Sentences for someone who has never read the paper. They hold no user's text.</summary>
public static class PlainWords
{
    public static string Count(long count, string noun) =>
        FormattableString.Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>The fairness of an outcome in one sentence, with no term of art.</summary>
    public static string FairnessInShort(Outcome outcome, Terms terms)
    {
        var winners = outcome.WinnersUnder(terms);
        if (winners <= 1)
        {
            return "There is one winner, so nothing was shared, and there is no fairness to claim.";
        }

        if (outcome.Mechanism == Auctioneer.CapacityMechanism)
        {
            return CapacityWords.FairnessInShort(outcome.Certificate);
        }

        var who = winners < outcome.Awards.Count ? "winner" : "bidder";
        return outcome.Certificate.Ef1
            ? $"No {who} trails another by more than a single good."
            : $"The split is uneven: at least one {who} trails another by more than a single good.";
    }

    /// <summary>What a passed verification means, for someone who will not read its checks.</summary>
    public static string Verified(RoundStatus status, bool isPartial) =>
        (status, isPartial) switch
        {
            (RoundStatus.Cancelled, _) =>
                "The record is as it was signed, and shows that the round was cancelled, so nothing is owed.",
            (_, true) => "The record is as it was signed. The ranking and payments rest on bids that this copy lacks.",
            _ => "The record is as it was signed, and every award and payment follows from the recorded bids "
                + "by the round's rules.",
        };

    /// <summary>What say the bids had in the bundles.</summary>
    public static string HowSplit(string mechanism) =>
        mechanism switch
        {
            Auctioneer.PersonalEf1Mechanism =>
                "The goods were split by what they are worth to each bidder, so the amounts moved them.",
            Auctioneer.CapacityMechanism => CapacityWords.HowSplit,
            _ => "The goods were split into bundles with no look at any amount.",
        };

    /// <summary>Among whom an outcome is fair, and what its certificate proves.</summary>
    public static IEnumerable<string> Fairness(Outcome outcome, Terms terms)
    {
        yield return HowSplit(outcome.Mechanism);

        var bidders = outcome.Awards.Count;
        var winners = outcome.WinnersUnder(terms);
        if (winners == 1 && bidders > 1)
        {
            yield return $"Only the best of the {Count(bidders, "bid")} wins, " + "so nothing is shared.";
            yield break;
        }

        if (bidders == 1)
        {
            yield return "Only one bid stood, so there is no other bundle to compare.";
            yield break;
        }

        if (winners < bidders)
        {
            yield return $"Fairness is among the {Count(winners, "winner")} alone. "
                + $"That leaves {Count(bidders - winners, "bidder")} with nothing, who may well envy them.";
        }

        if (outcome.Unallocated.Count > 0)
        {
            var limit =
                outcome.Mechanism == Auctioneer.PositionsMechanism
                    ? "Giving each winner one good"
                    : "The limit on a bundle's weight";
            yield return $"{limit} left {Count(outcome.Unallocated.Count, "good")} unallocated. "
                + "What follows is true of the awarded goods alone.";
        }

        if (outcome.Mechanism == Auctioneer.CapacityMechanism)
        {
            yield return CapacityWords.Proven(outcome.Certificate);
            yield break;
        }

        foreach (var sentence in Proven(outcome.Certificate, amongWinners: winners < bidders))
        {
            yield return sentence;
        }
    }

    /// <summary>How the prices come about, and whether it pays to bid the truth.</summary>
    public static IEnumerable<string> Pricing(Outcome outcome, Terms terms) =>
        outcome.Mechanism == Auctioneer.CapacityMechanism
            ? CapacityWords.Pricing(outcome, terms)
            : PricingOfFixedBundles(outcome, terms);

    private static IEnumerable<string> PricingOfFixedBundles(Outcome outcome, Terms terms)
    {
        if (outcome.Mechanism == Auctioneer.PersonalEf1Mechanism)
        {
            yield return "Each unit of a bidder's own weight costs the reserve, whatever it bid.";
            yield return "So a bidder can do better with a false bid.";
            yield break;
        }

        if (outcome.Mechanism == Auctioneer.PersonalMechanism)
        {
            yield return "Each bundle follows from its bidder's public weights, and costs the reserve for each unit.";
        }
        else if (outcome.Awards.Count == 1)
        {
            yield return "With no rival, the reserve is the price of each unit, whatever the bid.";
        }
        else if (terms.Direction == Direction.Sale)
        {
            yield return "A higher bid (times the bidder's quality, if it has one) gets a heavier bundle.";
            yield return "Each unit costs the lowest bid that would still have won it: a rival's, or else the reserve.";
        }
        else
        {
            yield return "A lower bid (less the supplier's bonus, if it has one) gets a heavier bundle.";
            yield return "Each unit earns the highest bid that would still have won it: "
                + "a rival's, or else the reserve.";
        }

        if (outcome.Awards.Count > outcome.WinnersUnder(terms))
        {
            var bound = terms.Direction == Direction.Sale ? "floor" : "ceiling";
            yield return $"A winner had to beat the best losing bid, so that bid is the {bound} of the price.";
        }

        yield return "So no bidder could have done better with another bid.";
    }

    private static IEnumerable<string> Proven(Certificate proof, bool amongWinners)
    {
        var nobody = amongWinners ? "No winner" : "Nobody";
        var everyone = amongWinners ? "every winner" : "everyone";
        yield return proof switch
        {
            { Efx: true } =>
                $"{nobody} envies another's bundle once any one good is taken out of it (EFX, and so EF1).",
            { Ef1: true } => $"{nobody} envies another's bundle once its heaviest good is taken out (EF1).",
            _ => "This split is not EF1: some bundle outweighs another by more than its heaviest good.",
        };
        if (proof is { MmsRatio: { } share, MaximinUpper.Sign: > 0 })
        {
            yield return $"The lightest bundle has {Share(share)} of what any split could promise {everyone} "
                + "(the maximin share).";
            yield return $"The bundles' geometric mean (Nash welfare) is {Share(proof.NashRatio ?? 0)} "
                + "of the best possible.";
        }

        if (proof.WelfareRatio is { } ratio)
        {
            var among = amongWinners ? " among so many winners" : "";
            yield return $"Whatever the bids, welfare is {Share(ratio)} of that of the best EF1 split{among}.";
        }

        if (proof.EpsilonMet == false)
        {
            yield return "The search reached its step limit before it proved the tolerance. The figures above still hold.";
        }
    }

    /// <summary>For drawing and for rough ratios, never for money.</summary>
    public static double Roughly(Exact value) => double.Parse(value.ToString(), CultureInfo.InvariantCulture);

    private static string Share(Exact ratio) => ratio == 1 ? "100%" : $"at least {ratio * 100}%";
}
