using System.Globalization;

namespace AuctionPlatform.Mechanisms;

/// <summary>The rules of input. Each check throws <see cref="InvalidAuctionException"/> at the first fault.</summary>
public static class Validation
{
    private static readonly Exact Half = 0.5m;

    /// <summary>Checks the terms and their goods.</summary>
    public static void Check(Terms terms, int maxGoods)
    {
        CheckSettings(terms);
        CheckGoods(terms, maxGoods);
    }

    /// <summary>Checks the terms, the goods and the bids. A bid that misses the reserve is no fault.</summary>
    public static void Check(Auction auction, int maxGoods, int maxBidders)
    {
        CheckCount(auction.Bids.Count, maxBidders, "bidders");
        if (auction.Mechanism != Auctioneer.PersonalEf1Mechanism)
        {
            _ = MechanismVersions.Current(auction.Mechanism);
        }

        CheckValues(auction);
        CheckGoods(auction, maxGoods);
        CheckBids(auction, auction.Bids);
    }

    /// <summary>Checks that a number is not negative and has no more digits than <see cref="Limits"/> allows.</summary>
    /// <param name="value">The number.</param>
    /// <param name="what">The subject of the message, such as "the amount".</param>
    public static void CheckNumber(Exact value, string what)
    {
        if (Faults.OfNumber(value) is { } fault)
        {
            throw Refusal(what, fault);
        }
    }

    /// <summary>Checks that a text is within its limit and has no U+0000 or lone surrogate.</summary>
    /// <param name="text">The text.</param>
    /// <param name="what">The subject of the message, such as "the title".</param>
    public static void CheckText(string text, string what) => CheckText(text, what, Limits.TextCharacters);

    /// <summary>The same, for a text with a limit of its own.</summary>
    public static void CheckText(string text, string what, int maxCharacters)
    {
        if (Faults.OfText(text, maxCharacters) is { } fault)
        {
            throw Refusal(what, fault);
        }
    }

    /// <summary>Checks that the mechanism can take so many bidders, where it has a limit of its own.</summary>
    public static void CheckBidderCount(Terms terms, int bidders)
    {
        if (terms.Mechanism == Auctioneer.CapacityMechanism)
        {
            CheckCount(bidders, Limits.BiddersByCapacity, "bidders under the mechanism capacity");
        }
    }

    /// <summary>Checks all that is public about a bid: its quality, weights, capacity and bonus.</summary>
    public static void CheckProfile(Terms terms, Bid bid)
    {
        CheckProfile(terms, bid.Bidder, bid.Quality, bid.Weights);
        CheckCapacity(terms, bid.Bidder, bid.Capacity);
        if (bid.Bonus is { } bonus && FaultOfBonus(terms, bonus) is { } fault)
        {
            throw Refusal($"the bonus of bidder {Quote.Text(bid.Bidder)}", fault);
        }
    }

    /// <summary>Checks that a capacity, if there is one, is above 0 and that the mechanism takes it.</summary>
    public static void CheckCapacity(Terms terms, string bidder, Exact? capacity)
    {
        if (capacity is { } most && FaultOfCapacity(terms, most) is { } fault)
        {
            throw Refusal($"the capacity of bidder {Quote.Text(bidder)}", fault);
        }
    }

    /// <summary>Checks a bidder's quality, and its own weights where they count.</summary>
    public static void CheckProfile(
        Terms terms,
        string bidder,
        Exact? quality,
        IReadOnlyDictionary<string, Exact>? weights
    )
    {
        if (quality is { } factor)
        {
            CheckQuality(terms, bidder, factor);
        }

        var needsWeights = Auctioneer.TakesOwnWeights(terms.Mechanism);
        if (needsWeights && weights is null)
        {
            throw new InvalidAuctionException(
                $"Bidder {Quote.Text(bidder)} has no weights, which {terms.Mechanism} needs."
            );
        }

        if (weights is null)
        {
            return;
        }

        if (!needsWeights)
        {
            throw new InvalidAuctionException(
                $"Bidder {Quote.Text(bidder)} has weights, which only nash-personal and ef1-personal take."
            );
        }

        CheckWeights(terms, bidder, weights);
    }

    internal static void CheckBids(Terms terms, IReadOnlyList<Bid> bids)
    {
        CheckBidderCount(terms, bids.Count);
        using var bidders = new Repeats(bids.Count);
        for (var i = 0; i < bids.Count; i++)
        {
            var bid = bids[i] ?? throw new InvalidAuctionException($"Bid number {i + 1} is missing.");
            if (Faults.OfName(bid.Bidder) is { } nameFault)
            {
                throw Refusal($"the bidder of bid number {i + 1}", nameFault);
            }

            if (Faults.OfNumber(bid.Amount) is { } amountFault)
            {
                throw Refusal($"the amount of bidder {Quote.Text(bid.Bidder)}", amountFault);
            }

            CheckProfile(terms, bid);
            bidders.Add(bid.Bidder);
        }

        if (bidders.First(i => bids[i].Bidder) is { } twice)
        {
            throw new InvalidAuctionException($"The bidder {Quote.Text(twice)} is named twice.");
        }
    }

    internal static void CheckCount(int count, int limit, string things)
    {
        if (count > limit)
        {
            throw new InvalidAuctionException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"There are {count:N0} {things}, past the limit of {limit:N0}."
                )
            )
            {
                PastLimit = true,
            };
        }
    }

    /// <summary>Checks every term but the goods, and that the mechanism is a truthful one.</summary>
    internal static void CheckSettings(Terms terms)
    {
        _ = MechanismVersions.Current(terms.Mechanism);
        CheckValues(terms);
    }

    private static void CheckGoods(Terms terms, int maxGoods)
    {
        CheckCount(terms.Goods.Count, maxGoods, "goods");
        if (terms.Goods.Count == 0)
        {
            throw new InvalidAuctionException("There are no goods; an auction needs at least one.");
        }

        if (Auctioneer.TakesOwnWeights(terms.Mechanism))
        {
            GoodIndex.Forget(terms.Goods);
        }

        using var ids = new Repeats(terms.Goods.Count);
        for (var i = 0; i < terms.Goods.Count; i++)
        {
            var good = terms.Goods[i] ?? throw new InvalidAuctionException($"Good number {i + 1} is missing.");
            if (Faults.OfName(good.Id) is { } idFault)
            {
                throw Refusal($"the id of good number {i + 1}", idFault);
            }

            if (Faults.OfNumber(good.Weight) is { } weightFault)
            {
                throw Refusal($"the weight of good {Quote.Text(good.Id)}", weightFault);
            }

            ids.Add(good.Id);
        }

        if (ids.First(i => terms.Goods[i].Id) is { } twice)
        {
            throw new InvalidAuctionException($"The good {Quote.Text(twice)} is named twice.");
        }
    }

    private static void CheckValues(Terms terms)
    {
        if (terms.Unit is not null && Faults.OfName(terms.Unit.Trim()) is { } unitFault)
        {
            throw Refusal("the unit", unitFault);
        }

        if (terms.Epsilon.Sign <= 0 || terms.Epsilon >= Half)
        {
            throw Refusal("epsilon", $"is {terms.Epsilon}, but must be above 0 and below 0.5");
        }

        CheckNumber(terms.Epsilon, "epsilon");
        CheckNumber(terms.Reserve ?? Exact.Zero, "the reserve");
        CheckText(terms.Currency ?? "", "the currency");
        var fault = terms switch
        {
            { Decimals: < 0 or > Limits.DecimalPlaces } =>
                $"The field decimals is {(Exact)terms.Decimals}, but must be from 0 to {Limits.DecimalPlaces}.",
            { Direction: not (Direction.Sale or Direction.Procurement) } =>
                "The direction must be sale or procurement.",
            { Direction: Direction.Procurement } when Auctioneer.TakesOwnWeights(terms.Mechanism) =>
                $"The direction procurement cannot be used with {terms.Mechanism}.",
            { Direction: Direction.Procurement, Reserve: null } =>
                "Procurement needs a reserve: the highest cost for a unit that the buyer accepts.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InvalidAuctionException(fault);
        }

        CheckShareLimit(terms, terms.MaxWinners, "the term maxWinners");
        CheckShareLimit(terms, terms.MaxWeight, "the term maxWeight");
    }

    private static void CheckShareLimit(Terms terms, Exact? limit, string what)
    {
        if (limit is not { } value)
        {
            return;
        }

        if (Auctioneer.TakesOwnWeights(terms.Mechanism))
        {
            throw Refusal(what, $"cannot be used with {terms.Mechanism}");
        }

        if (value.Sign <= 0)
        {
            throw Refusal(what, $"is {value}, but must be above 0; leave it out for no limit");
        }

        CheckNumber(value, what);
    }

    private static void CheckQuality(Terms terms, string bidder, Exact quality)
    {
        if (FaultOfQuality(terms, quality) is { } fault)
        {
            throw Refusal($"the quality of bidder {Quote.Text(bidder)}", fault);
        }
    }

    private static string? FaultOfQuality(Terms terms, Exact quality)
    {
        if (terms.Direction == Direction.Procurement)
        {
            return "cannot be used in procurement; give the supplier a bonus instead";
        }

        if (Auctioneer.TakesOwnWeights(terms.Mechanism))
        {
            return $"cannot be used with {terms.Mechanism}";
        }

        return quality.Sign <= 0 ? $"is {quality}, but must be above 0" : Faults.OfNumber(quality);
    }

    private static string? FaultOfCapacity(Terms terms, Exact capacity)
    {
        if (terms.Mechanism != Auctioneer.CapacityMechanism)
        {
            return $"cannot be used with {terms.Mechanism}; choose the mechanism capacity";
        }

        return capacity.Sign <= 0
            ? $"is {capacity}, but must be above 0; leave it out for no limit"
            : Faults.OfNumber(capacity);
    }

    private static string? FaultOfBonus(Terms terms, Exact bonus) =>
        terms.Direction == Direction.Sale
            ? "is only for procurement; in a sale, give the bidder a quality instead"
            : Faults.OfNumber(bonus);

    private static void CheckWeights(Terms terms, string bidder, IReadOnlyDictionary<string, Exact> weights)
    {
        var goods = GoodIndex.Of(terms.Goods);
        foreach (var (good, weight) in weights)
        {
            if (!goods.ContainsKey(good))
            {
                throw new InvalidAuctionException(
                    $"The weights of bidder {Quote.Text(bidder)} name {Quote.Text(good)}, "
                        + "which is not one of the goods."
                );
            }

            if (Faults.OfNumber(weight) is { } fault)
            {
                throw Refusal($"the weight of good {Quote.Text(good)} for bidder {Quote.Text(bidder)}", fault);
            }
        }
    }

    private static InvalidAuctionException Refusal(string what, string fault) =>
        new(
            what is [char first, .. string rest]
                ? $"{char.ToUpperInvariant(first)}{rest} {fault}."
                : $"The value {fault}."
        );
}
