using System.Globalization;
using System.Numerics;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Bills;

/// <summary>
/// All that a bill needs to know of one award, and the rules for its lines. The server and the audit share them.
/// </summary>
/// <param name="Billing">Whether the award or its deliveries are billed.</param>
/// <param name="Direction">Whether the bidder pays or is paid.</param>
/// <param name="Decimals">The decimal places of an amount.</param>
/// <param name="Forecast">The units that the payment is for: quality times weight.</param>
/// <param name="Payment">The outcome's payment, exact.</param>
/// <param name="Currency">The label for money, spelled as in totals.</param>
internal sealed record BilledAward(
    BillingBasis Billing,
    Direction Direction,
    int Decimals,
    Exact Forecast,
    Exact Payment,
    string? Currency = null
)
{
    /// <summary>For a draw that is billed by delivery, where its lines count.</summary>
    public DrawOrigin? Draw { get; init; }

    /// <summary>Those of a settled round's winners whose payment the outcome shows, by bidder.</summary>
    public static Dictionary<string, BilledAward> AllOf(RoundState round, Outcome outcome)
    {
        var terms = round.Terms;
        Dictionary<string, BilledAward> awards = [];
        foreach (var award in outcome.Awards.Where(award => award is { Goods.Count: > 0, Payment: not null }))
        {
            var quality = round.ProfileOf(round.StandingBidOf(award.Bidder)!).Quality ?? Exact.One;
            awards[award.Bidder] = new(
                terms.Billing ?? BillingBasis.Award,
                terms.Direction,
                terms.Decimals,
                quality * award.Weight,
                award.Payment.GetValueOrDefault(),
                CurrencyLabel.Normalize(terms.Currency)
            );
        }

        return awards;
    }

    /// <summary>The most units that are billed by delivery: the forecast, rounded up to a whole number.</summary>
    public static Exact MostUnits(Exact forecast) => Divide(forecast, Exact.One, places: 0, roundsUp: true);

    /// <summary>What the award has billed once so many units are delivered, rounded in the bidder's favour.</summary>
    public string TotalAfter(Exact delivered) => Written(Total(delivered));

    /// <summary>The figures of a delivery: the rounded total with it, less the rounded total before it.</summary>
    /// <param name="deliveredBefore">The award's units so far.</param>
    /// <param name="quantity">The new ones.</param>
    /// <param name="drawn">Needed for a draw, whose delivery bills no more than its budget has left.</param>
    public BillFigures Deliver(Exact deliveredBefore, Exact quantity, DrawTotals? drawn = null)
    {
        var delivered = deliveredBefore + quantity;
        var worth = Total(delivered) - Total(deliveredBefore);
        var amount = worth;
        if (Draw is { Budget: { } budget })
        {
            var left = budget.Amount - budget.SpentAround(Draw.Day, drawn!.OfDay);
            amount = left < amount ? left : amount;
            amount = amount.Sign < 0 ? Exact.Zero : amount;
        }

        return FiguresOf(amount, worth, drawn) with
        {
            Budget = Draw?.Budget,
            Quantity = quantity,
            Delivered = delivered,
            Forecast = Forecast,
        };
    }

    /// <summary>The figures of a void, which takes back the award's total. Credits are no part of that.</summary>
    public BillFigures Void(Exact delivered, string reason, DrawTotals? drawn = null) =>
        FiguresOf(Draw is null ? -Total(delivered) : -drawn!.OfAward, worth: -Total(delivered), drawn) with
        {
            Delivered = delivered,
            Reason = reason,
        };

    /// <summary>The figures of a credit, for an award or for none.</summary>
    public static BillFigures Credit(NewCredit credit, BilledAward? award)
    {
        var currency = award is null ? CurrencyLabel.Normalize(credit.Currency) : award.Currency;
        var zero = Auctioneer.Charge(
            new() { Goods = [], Decimals = award?.Decimals ?? CurrencyLabel.Decimals(currency) },
            0
        );
        return new(award?.Direction ?? Direction.Sale, CurrencyLabel.SumCharges([zero, $"{-credit.Amount}"]))
        {
            Currency = currency,
            Reason = credit.Reason,
        };
    }

    private static Exact Divide(Exact dividend, Exact divisor, int places, bool roundsUp)
    {
        var (top, topPlaces) = DigitsOf(dividend);
        var (bottom, bottomPlaces) = DigitsOf(divisor);
        var (quotient, remainder) = BigInteger.DivRem(
            top * BigInteger.Pow(10, bottomPlaces + places),
            bottom * BigInteger.Pow(10, topPlaces)
        );
        var rounded = roundsUp && !remainder.IsZero ? quotient + 1 : quotient;
        var digits = rounded.ToString(CultureInfo.InvariantCulture).PadLeft(places + 1, '0');
        return Exact.Parse(places == 0 ? digits : digits.Insert(digits.Length - places, "."));
    }

    private static (BigInteger Digits, int Places) DigitsOf(Exact value)
    {
        var parts = value.ToString().Split('.');
        var places = parts is [_, var fraction] ? fraction.Length : 0;
        return (BigInteger.Parse(string.Concat(parts), CultureInfo.InvariantCulture), places);
    }

    /// <param name="amount">What the line bills.</param>
    /// <param name="worth">What it would bill with no budget.</param>
    /// <param name="drawn">Needed for a draw.</param>
    private BillFigures FiguresOf(Exact amount, Exact worth, DrawTotals? drawn)
    {
        var figures = new BillFigures(Direction, Written(amount)) { Currency = Currency };
        if (Draw is null)
        {
            return figures;
        }

        var waived = drawn!.Waived + worth - amount;
        return figures with
        {
            Billed = drawn.OfAward + amount,
            Spent = drawn.OfDay(Draw.Day) + amount,
            Waived = waived.Sign == 0 ? default(Exact?) : waived,
        };
    }

    private Exact Total(Exact delivered)
    {
        var roundsUp = Direction == Direction.Procurement;
        if (Billing == BillingBasis.Award)
        {
            return Divide(Payment, Exact.One, Decimals, roundsUp);
        }

        if (Forecast.Sign == 0)
        {
            return Exact.Zero;
        }

        var isWithinForecast = delivered <= Forecast;
        var most = isWithinForecast ? delivered : MostUnits(Forecast);
        return Divide(Payment * (delivered < most ? delivered : most), Forecast, Decimals, roundsUp);
    }

    private string Written(Exact rounded) => Auctioneer.Charge(new() { Goods = [], Decimals = Decimals }, rounded);
}
