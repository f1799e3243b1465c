using AuctionPlatform.Mechanisms;
using static AuctionPlatform.Text.PlainWords;

namespace AuctionPlatform.Text;

/// <summary>What <see cref="PlainWords"/> says of an outcome under the mechanism <c>capacity</c>.</summary>
internal static class CapacityWords
{
    public const string HowSplit =
        "The bids decided who won and who chose first. The split among the winners looked only at their capacities.";

    public static string FairnessInShort(Certificate proof) =>
        proof.Ef1
            ? "No winner trails another by more than a single good, unless its own capacity holds it back."
            : "The last winner gave goods back, and may trail another by more than a single good.";

    public static string Proven(Certificate proof) =>
        proof switch
        {
            { Efx: true } => "No winner prefers a part of another's bundle that it could hold, once any one good is "
                + "taken out of that part (EFX within capacities).",
            { Ef1: true } => "No winner prefers a part of another's bundle that it could hold, once its heaviest good "
                + "is taken out (EF1 within capacities).",
            _ => "EF1 within capacities is proven for every winner but the last.",
        };

    public static IEnumerable<string> Pricing(Outcome outcome, Terms terms)
    {
        var isSale = terms.Direction == Direction.Sale;
        var winners = outcome.WinnersUnder(terms);
        yield return winners < outcome.Awards.Count
            ? $"The goods went to the best {Count(winners, "bid")}, whose capacities cover them."
            : "Every bid won.";
        yield return isSale
            ? "Each unit costs the lowest bid that would still have won it: a rival's, or else the reserve."
            : "Each unit earns the highest bid that would still have won it: a rival's, or else the reserve.";
        yield return "So no bidder could have done better with another amount. A false capacity is not ruled out.";
    }
}
