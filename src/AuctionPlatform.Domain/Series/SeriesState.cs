using System.Diagnostics.CodeAnalysis;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Series;

/// <summary>A bidder's place in a series.</summary>
/// <param name="Standing">Its standing bid, if it has one.</param>
/// <param name="Latest">The index of the last entry that changed that.</param>
/// <param name="IsVoided">Whether that entry was an amendment.</param>
internal sealed record SeriesSeat(SeriesBid? Standing, int Latest, bool IsVoided);

/// <summary>All that a series' entries come to, so that a long log need not be read from its start.</summary>
/// <param name="Terms">The entry with its terms.</param>
/// <param name="Status">Where it stands.</param>
/// <param name="Size">How many entries it has.</param>
/// <param name="CreatedAt">The time of the first.</param>
/// <param name="LastAt">The time of the last.</param>
/// <param name="ScheduledAfter">The time after which its next opening falls.</param>
/// <param name="VoidedAt">The index of the last amendment that voided every bid, or 0.</param>
/// <param name="LatestRound">The round that its schedule opened last.</param>
/// <param name="Seats">Each bidder that has ever bid.</param>
internal sealed record SeriesSummary(
    SeriesEntry Terms,
    SeriesStatus Status,
    int Size,
    DateTimeOffset CreatedAt,
    DateTimeOffset LastAt,
    DateTimeOffset ScheduledAfter,
    int VoidedAt,
    string? LatestRound,
    IReadOnlyDictionary<string, SeriesSeat> Seats
);

/// <summary>
/// The fold of a series' entries. It accepts only a legal history, so the server and the audit share one set of rules.
/// It grows with the bidders, and not with the entries.
/// </summary>
internal sealed class SeriesState
{
    private readonly Dictionary<string, SeriesSeat> _seats;
    private Dictionary<string, RosterLine>? _roster;

    /// <summary>Goes on from a summary.</summary>
    public SeriesState(SeriesSummary summary)
    {
        _seats = new(summary.Seats);
        SetTerms((SeriesTerms)summary.Terms);
        Status = summary.Status;
        Size = summary.Size;
        CreatedAt = summary.CreatedAt;
        LastAt = summary.LastAt;
        ScheduledAfter = summary.ScheduledAfter;
        VoidedAt = summary.VoidedAt;
        LatestRound = summary.LatestRound;
        BidCount = _seats.Values.Count(seat => seat.Standing is not null);
    }

    /// <summary>The series' id.</summary>
    public string Id => TermsEntry.Series;

    /// <summary>The latest entry that gave its terms.</summary>
    public SeriesTerms TermsEntry { get; private set; }

    /// <summary>The terms of its next round.</summary>
    public RoundTerms Terms => TermsEntry.Terms;

    /// <summary>Its schedule and zone.</summary>
    public Schedule Schedule => TermsEntry.Schedule;

    /// <summary>How it draws on these terms.</summary>
    public DrawRules Draws { get; private set; }

    /// <summary>Where it stands.</summary>
    public SeriesStatus Status { get; private set; }

    /// <summary>How many entries it has.</summary>
    public int Size { get; private set; }

    /// <summary>How many bids stand.</summary>
    public int BidCount { get; private set; }

    /// <summary>The time of its first entry.</summary>
    public DateTimeOffset CreatedAt { get; }

    /// <summary>The time of its last.</summary>
    public DateTimeOffset LastAt { get; private set; }

    /// <summary>Its next opening is the schedule's first after this time.</summary>
    public DateTimeOffset ScheduledAfter { get; private set; }

    /// <summary>The round that its schedule opened last.</summary>
    public string? LatestRound { get; private set; }

    internal int VoidedAt { get; private set; }

    /// <summary>Starts from a series' first entry.</summary>
    /// <exception cref="IllegalHistoryException">The entry cannot begin a series.</exception>
    public static SeriesState Begin(SeriesEntry first)
    {
        if (first is not SeriesCreated { Index: 0 } created)
        {
            throw new IllegalHistoryException("Entry 0 must be 'created' with index 0.");
        }

        RequireLegal(0, SeriesRules.RefuseTerms(created));
        return new(
            new(
                created,
                SeriesStatus.Active,
                1,
                first.At,
                first.At,
                first.At,
                0,
                null,
                new Dictionary<string, SeriesSeat>()
            )
        );
    }

    /// <summary>Adds the next entry.</summary>
    /// <exception cref="IllegalHistoryException">The entry cannot follow those before it.</exception>
    public void Evolve(SeriesEntry entry)
    {
        RequireLegal(Size, SeriesRules.Refuse(this, entry));
        switch (entry)
        {
            case SeriesBid bid:
                Reseat(bid.Bidder, new(bid, bid.Index, IsVoided: false));
                break;
            case SeriesWithdrawal withdrawal:
                Reseat(withdrawal.Bidder, new(null, entry.Index, IsVoided: false));
                break;
            case SeriesAmended amended:
                Amend(amended);
                break;
            case SeriesPaused:
                Status = SeriesStatus.Paused;
                break;
            case SeriesResumed:
                Status = SeriesStatus.Active;
                ScheduledAfter = entry.At;
                break;
            case SeriesEnded:
                Status = SeriesStatus.Ended;
                break;
            case SeriesOpened opened:
                ScheduledAfter = opened.OpensAt;
                LatestRound = opened.Round;
                break;
            case SeriesSkipped skipped:
                ScheduledAfter = skipped.Last;
                break;
            default:
                throw new InvalidOperationException($"No fold is written for {entry.GetType().Name}.");
        }

        Size++;
        LastAt = entry.At;
    }

    /// <summary>Its summary, which is good until the next entry.</summary>
    public SeriesSummary Summarize() =>
        new(TermsEntry, Status, Size, CreatedAt, LastAt, ScheduledAfter, VoidedAt, LatestRound, _seats);

    /// <summary>Whether the bidder may see the series and bid.</summary>
    public bool Admits(string bidder) => _roster?.ContainsKey(bidder) ?? true;

    /// <summary>The bidder's place, if it has ever bid.</summary>
    public SeriesSeat? SeatOf(string bidder) => _seats.GetValueOrDefault(bidder);

    /// <summary>The bidder's standing bid, if it has one.</summary>
    public SeriesBid? StandingBidOf(string bidder) => SeatOf(bidder)?.Standing;

    /// <summary>The standing bids, earliest first: the order that breaks ties.</summary>
    public IEnumerable<SeriesBid> StandingBids() =>
        _seats.Values.Select(seat => seat.Standing).OfType<SeriesBid>().OrderBy(bid => bid.Index);

    /// <summary>The first entry of the round that an opening makes.</summary>
    public Opened RoundOf(SeriesOpened opening)
    {
        var terms = Terms with { OpensAt = opening.OpensAt, ClosesAt = Schedule.DeadlineOf(opening.OpensAt) };
        return new(opening.Round, 0, opening.At, terms, TermsEntry.MechanismVersion, BidSource.Bidders)
        {
            Series = Id,
            SeriesSize = opening.Index,
        };
    }

    private static void RequireLegal(int place, Refusal? refusal)
    {
        if (refusal is not null)
        {
            throw new IllegalHistoryException($"Entry {place} is not legal. {refusal.Message}");
        }
    }

    [MemberNotNull(nameof(TermsEntry), nameof(Draws))]
    private void SetTerms(SeriesTerms entry)
    {
        TermsEntry = entry;
        Draws = new(entry);
        _roster = entry.Terms.Roster?.ToDictionary(line => line.Bidder);
    }

    private void Reseat(string bidder, SeriesSeat seat)
    {
        BidCount += (seat.Standing is null ? 0 : 1) - (StandingBidOf(bidder) is null ? 0 : 1);
        _seats[bidder] = seat;
    }

    private void Amend(SeriesAmended amended)
    {
        var voidsAll = SeriesRules.VoidsAllBids(Terms, amended.Terms);
        VoidedAt = voidsAll ? amended.Index : VoidedAt;
        ScheduledAfter = amended.Schedule == Schedule ? ScheduledAfter : amended.At;
        SetTerms(amended);

        var named = amended.VoidBids?.ToHashSet() ?? [];
        foreach (var bid in StandingBids().ToList())
        {
            var losesItsLimit = bid.Capacity is not null && Terms.Mechanism != Auctioneer.CapacityMechanism;
            if (voidsAll || losesItsLimit || named.Contains(bid.Bidder) || !Admits(bid.Bidder))
            {
                Reseat(bid.Bidder, new(null, amended.Index, IsVoided: true));
            }
        }
    }
}
