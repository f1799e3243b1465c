using AuctionPlatform.Mechanisms;
using static AuctionPlatform.Text.PlainWords;
using static AuctionPlatform.Text.Words;

namespace AuctionPlatform.Text;

/// <summary>One sentence on terms that are legal but seldom meant. It holds users' text as it is.</summary>
/// <param name="Text">It names what would change them.</param>
/// <param name="IsGrave">Whether it is worth a pause before a round is created.</param>
public sealed record SellerNote(string Text, bool IsGrave);

/// <summary>Finds the notes on an auction's terms. Each is null where there is nothing to say.</summary>
public static class SellerNotes
{
    private const int NamedGoods = 3;
    private const int NearlyAllPercent = 90;

    public static IReadOnlyList<string> Of(Auction auction, Outcome outcome)
    {
        var awards = outcome.Awards;
        if (awards.Count == 0)
        {
            return [];
        }

        SellerNote?[] notes =
        [
            OnReserve(auction, awards.Count, AtReserve(auction, outcome), awards.Select(award => award.Weight)),
            OnGoodsLeft(auction, [.. awards.Select(award => award.Capacity)]),
        ];
        return [.. notes.OfType<SellerNote>().Select(note => note.Text)];
    }

    /// <param name="terms">The terms.</param>
    /// <param name="bidders">How many bid.</param>
    /// <param name="atReserve">The sum of what each would get even in last place.</param>
    /// <param name="bundles">The awarded weights.</param>
    internal static SellerNote? OnReserve(Terms terms, int bidders, Exact atReserve, IEnumerable<Exact> bundles)
    {
        var awarded = Total(bundles);
        if (atReserve * 2 <= awarded)
        {
            return null;
        }

        var percent = Enumerable.Range(50, 51).Last(percent => awarded * percent <= atReserve * 100);
        var share = percent == 100 ? "all" : $"{Number(percent)}%";
        var price = terms switch
        {
            { Direction: Direction.Procurement } => "is paid the reserve, your highest price,",
            { Reserve.Sign: > 0 } => "sells at the reserve",
            _ => "goes free, as there is no reserve,",
        };
        var text =
            $"With {Count(bidders, "bidder")}, {share} of the awarded weight {price} whatever is bid; "
            + $"for the bids to set the price, {RemedyForReserve(terms, bidders)}.";

        // Whoever chooses a personal mechanism has been told that the reserve is its only price.
        return new(text, IsGrave: percent >= NearlyAllPercent && !Auctioneer.TakesOwnWeights(terms.Mechanism));
    }

    /// <param name="terms">The terms.</param>
    /// <param name="capacities">That of each who may bid, or null if anyone may.</param>
    internal static SellerNote? OnGoodsLeft(Terms terms, IReadOnlyList<Exact?>? capacities)
    {
        if (Auctioneer.TakesOwnWeights(terms.Mechanism))
        {
            return null;
        }

        var limits = capacities?.Select(capacity => Capacities.Least(capacity, terms.MaxWeight)).ToList();
        var text = OnHeavyGoods(terms, limits) ?? OnTooManyGoods(terms, limits) ?? OnTooMuchWeight(terms, limits);
        return text is null ? null : new(text, IsGrave: true);
    }

    private static Exact AtReserve(Auction auction, Outcome outcome)
    {
        var awards = outcome.Awards;
        if (Auctioneer.TakesOwnWeights(auction.Mechanism))
        {
            return Total(awards.Select(award => award.Weight));
        }

        if (auction.Mechanism != Auctioneer.CapacityMechanism)
        {
            return awards[^1].Weight * awards.Count;
        }

        var arrivals = auction.Bids.Index().ToDictionary(bid => bid.Item.Bidder, bid => bid.Index);
        var ranked = awards.Select(award => new RankedBidder(award.Bidder, arrivals[award.Bidder], award.Capacity));
        return Total(Capacities.WeightsIfLast(auction, outcome.MechanismVersion, [.. ranked]));
    }

    private static string RemedyForReserve(Terms terms, int bidders)
    {
        var isByCapacity = terms.Mechanism == Auctioneer.CapacityMechanism;
        var fewerWin = $"set maxWinners below {Number(bidders)}";
        var needsAll = terms.MaxWeight * (bidders - 1) < Total(terms.Goods.Select(good => good.Weight));
        return terms switch
        {
            _ when Auctioneer.TakesOwnWeights(terms.Mechanism) => "choose another mechanism",
            _ when bidders == 1 => "get more bidders",
            { Mechanism: Auctioneer.PositionsMechanism } => $"get more bidders, or {fewerWin}",
            _ when needsAll && isByCapacity => "get more bidders, or raise maxWeight",
            _ when needsAll => "raise maxWeight or get more bidders, and set maxWinners below their number",
            _ when isByCapacity && terms.MaxWinners >= bidders => fewerWin,
            _ when isByCapacity => "get more bidders or larger capacities, so that any one of them can be spared",
            _ => $"{fewerWin}, or choose the mechanism capacity",
        };
    }

    private static string? OnHeavyGoods(Terms terms, List<Exact?>? limits)
    {
        var largest = limits is null || limits.Contains(null) ? terms.MaxWeight : limits.Max();
        var heavy = terms.Goods.Where(good => good.Weight > largest).ToList();
        if (heavy.Count == 0)
        {
            return null;
        }

        List<string> names = [.. heavy.Take(NamedGoods).Select(good => $"'{Shorten(good.Id, 40)}'")];
        if (heavy.Count > NamedGoods)
        {
            names.Add($"{Number(heavy.Count - NamedGoods)} more");
        }

        var limit = largest == terms.MaxWeight ? "maxWeight" : "a capacity";
        return $"The {(heavy.Count == 1 ? "good" : "goods")} {Listed(names)} can never be awarded, as no bidder may take "
            + $"more than {Units(largest!.Value, terms.Unit)}; raise {limit}, or cut such goods into smaller ones.";
    }

    private static string? OnTooManyGoods(Terms terms, List<Exact?>? limits)
    {
        var left = terms.Goods.Count - terms.BundlesFor(limits?.Count ?? int.MaxValue);
        return terms.Mechanism == Auctioneer.PositionsMechanism && left > 0
            ? $"The lightest {Count(left, "good")} can never be awarded, as each winner gets only one; "
                + "let more bid and win, or choose another mechanism."
            : null;
    }

    private static string? OnTooMuchWeight(Terms terms, List<Exact?>? limits)
    {
        var total = Total(terms.Goods.Select(good => good.Weight));
        var winners = terms.BundlesFor(limits?.Count ?? Previews.MostBidders(terms));
        var room = limits is null
            ? terms.MaxWeight * winners
            : limits.Take(winners).Aggregate((Exact?)Exact.Zero, (sum, limit) => sum + limit);
        return room < total
            ? $"Some goods can never be awarded, as the winners can take only {Number(room)} of the "
                + $"{Units(total, terms.Unit)}; let more bid and win, or let each take more."
            : null;
    }
}
