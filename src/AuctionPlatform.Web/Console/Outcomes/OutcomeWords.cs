using AuctionPlatform.Web.WebConsole.Frame;
using static AuctionPlatform.Text.PlainWords;
using static AuctionPlatform.Text.Words;

namespace AuctionPlatform.Web.WebConsole.Outcomes;

/// <summary>An outcome in sentences that need no economics. They use only what the visitor's copy holds.</summary>
internal static class OutcomeWords
{
    /// <summary>How many goods went to how many bidders, and for how much.</summary>
    public static string Summary(Outcome outcome, Terms terms, Names names)
    {
        var winners = outcome.Awards.Where(award => award.Goods.Count > 0).ToList();
        if (winners.Count == 0)
        {
            return "No good was awarded, so nobody pays anything.";
        }

        var goods = winners.Sum(award => award.Goods.Count);
        var how = terms.Direction == Direction.Sale ? "sold" : "awarded";
        var whom = winners is [var only] ? names.Of(only.Bidder) : Count(winners.Count, "bidder");
        var sentence = $"{Count(goods, "good")} {(goods == 1 ? "was" : "were")} {how} to {whom}";
        if (outcome.Revenue is not null)
        {
            sentence += $" for {Charge(Billed(outcome, terms), terms.Currency)} in all";
        }

        if (winners.Count == 1 || terms.Mechanism == Auctioneer.PersonalMechanism)
        {
            return $"{sentence}.";
        }

        var first = winners[0];
        return $"{sentence}. The best bid came from {names.Of(first.Bidder)}, "
            + $"which gets {Count(first.Goods.Count, "good")} with {Units(first.Weight, terms.Unit)}.";
    }

    /// <summary>The sum of the charges, written as a charge is. It needs a full copy.</summary>
    public static string Billed(Outcome outcome, Terms terms) => Auctioneer.Charge(terms, SumOfCharges(outcome)!.Value);

    /// <summary>Why an award costs what it does, from that award's own figures and the public terms.</summary>
    public static string Why(Award award, Terms terms, Exact? quality)
    {
        if (award.Weight.Sign == 0)
        {
            return "The bundle weighs nothing, so nothing is owed.";
        }

        var units = Units(award.Weight, terms.Unit);
        var paidWeight = award.Weight * (quality ?? Exact.One);
        var atReserve = (terms.Reserve ?? Exact.Zero) * paidWeight;
        var factor = quality is null ? "" : $" times a quality of {Number(quality)}";
        var reserve = $"the reserve, {Money(terms.Reserve, terms)} {Per(terms)}{factor}, for {units}";
        var payment = award.Payment!.Value;
        if (payment == atReserve)
        {
            return atReserve.Sign == 0
                ? "It is free: the round has no reserve, and no rival had to be beaten for this bundle."
                : $"That is just {reserve}. No rival's bid changed it.";
        }

        var atOwnBid = RoundedMoney(award.Amount * paidWeight, terms);
        if (terms.Direction == Direction.Procurement)
        {
            return $"At {reserve} it would be {RoundedMoney(atReserve, terms)}. The bids that had to be beaten for this "
                + $"bundle take {Money(Rounded(atReserve, terms) - Rounded(payment, terms), terms)} off that. At its own bid, it would be {atOwnBid}.";
        }

        var source =
            atReserve.Sign == 0
                ? "The price"
                : $"{RoundedMoney(atReserve, terms)} is {reserve}. The other {Money(Rounded(payment, terms) - Rounded(atReserve, terms), terms)}";
        return $"{source} is set by the lower bids that had to be beaten for this bundle. "
            + $"At its own bid, the bundle is worth {atOwnBid}.";
    }
}
