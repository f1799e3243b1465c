using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>What a bid commits its bidder to. The sentences hold users' text as it is.</summary>
internal static class StakeReport
{
    public static string Of(RoundView round, BidPlaced bid, Exact amount)
    {
        var stake = Stake.Of(round, bid.Bidder).Within(bid.Capacity);
        var most = UnitWords.Units($"{stake.Weight}", round.Unit);
        var price = $"{OutcomeReport.Money(amount, round)} {UnitWords.Per(round.Unit)}";
        var sum = $"{stake.At(amount)} {round.Currency}".TrimEnd();
        if (stake.IsByDelivery)
        {
            var units = UnitWords.Units($"{stake.PaidWeight}", round.Unit);
            return round.Direction == Direction.Sale
                ? $"At {price}, you pay for each one delivered, for at most {units}, and owe at most {sum}."
                : $"At {price}, you are paid for each one delivered, for at most {units}, and for so many at least {sum}.";
        }

        return round.Direction == Direction.Sale
            ? $"At {price}, you get at most {most} and owe at most {sum}."
            : $"At {price}, you are given at most {most}, and for so much are paid at least {sum}.";
    }

    /// <summary>A warning if the amount is far from the reserve. A script cannot be asked, so the bid stands.</summary>
    public static string? Doubt(RoundTerms round, Exact amount) =>
        OddAmount.Find(amount, standing: null, last: null, round.Reserve) is { } odd
            ? $"{amount} is {odd.Comparison} the reserve, {odd.Usual}. If you did not mean it, bid again or withdraw."
            : null;
}
