using System.Diagnostics.CodeAnalysis;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Series;

/// <summary>A request for a series: the terms of its rounds, without times or trustees.</summary>
public sealed record NewSeries : RoundTerms
{
    /// <summary>Starts from the default terms.</summary>
    public NewSeries() { }

    /// <summary>Starts from the given terms.</summary>
    [SetsRequiredMembers]
    public NewSeries(RoundTerms terms)
        : base(terms) { }

    /// <summary>Generated if absent. Choosing one makes the request safe to repeat.</summary>
    public string? Id { get; init; }

    /// <summary>When it opens rounds by itself, if it does.</summary>
    public Schedule? Schedule { get; init; }

    /// <summary>A series that repeats a round: its terms, less those that a series cannot have.</summary>
    public static NewSeries Like(RoundTerms round) =>
        new(round.ToTerms())
        {
            OpensAt = null,
            ClosesAt = null,
            Trustees = null,
            Reoffers = null,
        };
}

/// <summary>The body that sets a standing bid. It replaces the whole of the earlier one.</summary>
/// <param name="Amount">The price for one unit of weight.</param>
public sealed record NewStandingBid(Exact Amount)
{
    /// <summary>Under the mechanism <c>capacity</c>, the most weight that you take in a round. It is not sealed.</summary>
    public Exact? Capacity { get; init; }

    /// <summary>In a sale that is billed by delivery, the most that draws may bill you in a period.</summary>
    public Budget? Budget { get; init; }
}

/// <summary>A request to change a series from its next round on. A field that is absent stays as it is.</summary>
public sealed record SeriesAmendment
{
    /// <summary>Why, for the bidders and the log.</summary>
    public string? Reason { get; init; }

    /// <summary>A new title.</summary>
    public string? Title { get; init; }

    /// <summary>A new description.</summary>
    public string? Description { get; init; }

    /// <summary>The whole new list of goods. The standing bids stay.</summary>
    public IReadOnlyList<Good>? Goods { get; init; }

    /// <summary>A new reserve. One that moves against the bidders voids every standing bid.</summary>
    public Exact? Reserve { get; init; }

    /// <summary>A new mechanism. Leaving <c>capacity</c> voids the bids that have one.</summary>
    public string? Mechanism { get; init; }

    /// <summary>A new epsilon.</summary>
    public Exact? Epsilon { get; init; }

    /// <summary>A new number of winners.</summary>
    public int? MaxWinners { get; init; }

    /// <summary>A new limit on a bundle's weight.</summary>
    public Exact? MaxWeight { get; init; }

    /// <summary>A new least number of bids.</summary>
    public int? MinBids { get; init; }

    /// <summary>A new disclosure. One that shows more voids every standing bid.</summary>
    public Disclosure? Disclosure { get; init; }

    /// <summary>The whole new roster. The bids of those whom it leaves out are void.</summary>
    public IReadOnlyList<RosterLine>? Roster { get; init; }

    /// <summary>Lines to add to the roster.</summary>
    public IReadOnlyList<RosterLine>? Invite { get; init; }

    /// <summary>Bidders whose standing bids are void, such as one that is suspended.</summary>
    public IReadOnlyList<string>? VoidBids { get; init; }

    /// <summary>The whole new schedule, in the same zone. One without a <c>cron</c> ends the openings.</summary>
    public Schedule? Schedule { get; init; }

    internal RoundTerms ApplyTo(RoundTerms terms)
    {
        var roster = Roster ?? terms.Roster;
        return terms with
        {
            Title = Title ?? terms.Title,
            Description = Description ?? terms.Description,
            Goods = Goods ?? terms.Goods,
            Reserve = Reserve ?? terms.Reserve,
            Mechanism = Mechanism ?? terms.Mechanism,
            Epsilon = Epsilon ?? terms.Epsilon,
            MaxWinners = MaxWinners ?? terms.MaxWinners,
            MaxWeight = MaxWeight ?? terms.MaxWeight,
            MinBids = MinBids ?? terms.MinBids,
            Disclosure = Disclosure ?? terms.Disclosure,
            Roster = Invite is null || roster is null ? roster : [.. roster, .. Invite.Except(roster)],
        };
    }
}

/// <summary>A request for a draw: an instant round among a series' standing bids.</summary>
public sealed record NewDraw
{
    /// <summary>The round's id, generated if absent. Choosing one makes the request safe to repeat.</summary>
    public string? Id { get; init; }

    /// <summary>Its goods, if not those of the series.</summary>
    public IReadOnlyList<Good>? Goods { get; init; }

    /// <summary>Who may win, if not all. One with no standing bid takes no part.</summary>
    public IReadOnlyList<Candidate>? Candidates { get; init; }
}

/// <summary>A bidder that may win a draw.</summary>
/// <param name="Bidder">Its id.</param>
/// <param name="Quality">The factor on its bid in this draw. Unless given, it is that on the roster, or 1.</param>
public sealed record Candidate(string Bidder, Exact? Quality = null);
