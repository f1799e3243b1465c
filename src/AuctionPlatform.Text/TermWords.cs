using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using static AuctionPlatform.Text.PlainWords;
using static AuctionPlatform.Text.Words;

namespace AuctionPlatform.Text;

/// <summary>One term for people: a time, which each medium writes in its own way, and then the text.</summary>
public sealed record TermLine(string Name, string Text, DateTimeOffset? At = null)
{
    public string Write(Func<DateTimeOffset, string> time) => At is { } at ? time(at) + Text : Text;
}

/// <summary>A round's terms as the command line, the console and mail state them. They hold users' text as it is.</summary>
public static class TermWords
{
    public const string WhoBids = "Who bids";

    /// <summary>What a bidder must be told before it bids on these terms, if anything.</summary>
    public static string? Publicity(RoundTerms terms) =>
        terms.Disclosure == Disclosure.Open
            ? "Once this round has ended, anyone can read your name, your bid and what you won, with no account."
            : null;

    /// <param name="round">The round.</param>
    /// <param name="viewer">The bidder that reads them, if one does.</param>
    public static IEnumerable<TermLine> Of(RoundView round, string? viewer = null)
    {
        yield return new("Split", $"{MechanismChoice.TitleOf(round.Mechanism)} ({round.Mechanism})");
        if (round.Mechanism is "mms" or "maximin" or "nash")
        {
            yield return new("Tolerance", Percent(round.Epsilon));
        }

        yield return new("In all", Units(Total(round.Goods.Select(good => good.Weight)), round.Unit));
        if (round.MaxWinners is { } winners)
        {
            yield return new("Winners", Winners(round, winners));
        }

        if (round.MaxWeight is { } limit)
        {
            yield return new("Largest bundle", Units(limit, round.Unit));
        }

        yield return new("Reserve", Reserve(round));
        if (round.Billing == BillingBasis.Delivery)
        {
            yield return new("Billing", ByDelivery(round));
        }

        if (round.Reoffers is { } original)
        {
            yield return new("Offered before", $"In the round {original}");
        }

        foreach (var time in Times(round))
        {
            yield return time;
        }

        if (round.MinBids is > 0 and var least)
        {
            yield return new("Needs", $"{Count(least, "bid")} or more");
        }

        yield return new(WhoBids, Bidders(round));
        foreach (var own in OwnTerms(round, round.Roster?.FirstOrDefault(line => line.Bidder == viewer)))
        {
            yield return own;
        }

        yield return new("After close", Disclosed(round.Disclosure));
        if (round.TermsDigest is { } digest)
        {
            yield return new("Digest", digest);
        }
    }

    public static IEnumerable<TermLine> Times(RoundTerms terms)
    {
        if (terms.OpensAt is { } opens)
        {
            yield return new("Opening", "", opens);
        }

        if (terms.ClosesAt is { } closes)
        {
            yield return new("Deadline", terms.FirmDeadline == true ? ". Firm: it cannot close sooner" : "", closes);
        }
    }

    private static IEnumerable<TermLine> OwnTerms(Terms terms, RosterLine? own)
    {
        if (own?.Quality is { } quality)
        {
            yield return new("Your quality", $"Your bid counts {Number(quality)} times");
        }

        if (own?.Bonus is { } bonus)
        {
            yield return new("Your bonus", $"Your bid ranks as if it were {Money(bonus, terms)} {Per(terms)} lower");
        }

        if (own?.Capacity is { } capacity)
        {
            yield return new("Your capacity", $"At most {Units(capacity, terms.Unit)}; your bid can set less");
        }
    }

    private static string ByDelivery(Terms terms) =>
        $"A winner {(terms.Direction == Direction.Sale ? "pays" : "is paid")} {Per(terms)} delivered, "
        + "up to its forecast rounded up. Any more are free";

    private static string Winners(Terms terms, int most)
    {
        if (terms.Mechanism == Auctioneer.CapacityMechanism)
        {
            return $"The best {Count(most, "bid")}, and as many more as the goods need";
        }

        return most == 1 ? "Only the best bid" : $"The best {Number(most)} share the goods; fairness is among them";
    }

    private static string Reserve(Terms terms) =>
        terms switch
        {
            { Direction: Direction.Procurement } => $"At most {Money(terms.Reserve, terms)} {Per(terms)}",
            { Reserve.Sign: > 0 } => $"At least {Money(terms.Reserve, terms)} {Per(terms)}",
            _ => "None",
        };

    private static string Bidders(RoundView round) =>
        round switch
        {
            { BidsFrom: BidSource.Operator, Series: not null } => "The standing bids of the operator's candidates",
            { BidsFrom: BidSource.Operator } => "The operator brought the bids",
            { Roster: { } roster } => Count(roster.Count, "invited bidder"),
            _ => "Any registered bidder",
        };

    private static string Disclosed(Disclosure disclosure) =>
        disclosure switch
        {
            Disclosure.Open => "Published: anyone sees all bids and payments, with the bidders' names",
            Disclosure.Public => "Bidders see all bids and payments",
            _ => "A bidder sees only its own bid and payment",
        };
}
