using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>
/// The fold of a round's entries. It accepts only a legal history, so the server and the verifier share one set of
/// rules. It changes in place because a round folds up to millions of entries.
/// </summary>
public sealed class RoundState
{
    private readonly Dictionary<string, Seat> _seats = [];
    private readonly Dictionary<string, RosterLine>? _roster;
    private readonly List<AmendmentView> _amendments = [];

    /// <summary>Starts from a round's first entry.</summary>
    /// <exception cref="IllegalHistoryException">The entry cannot open a round.</exception>
    public RoundState(Entry first)
    {
        Opened = LegalHistory.CheckFirst(first);
        Last = first;
        Terms = Opened.Terms;
        Format = EntryFormat.Of(first);
        Approvals = Terms.Trustees is { RoundKeys: true } trustees ? new(trustees) : null;
        _roster = Terms.Roster?.ToDictionary(line => line.Bidder);
    }

    /// <summary>The first entry.</summary>
    public Opened Opened { get; }

    /// <summary>The latest entry.</summary>
    public Entry Last { get; private set; }

    /// <summary>The round's id.</summary>
    public string Id => Opened.Round;

    /// <summary>Its terms, as amended.</summary>
    public RoundTerms Terms { get; private set; }

    /// <summary>Its amendments, oldest first.</summary>
    public IReadOnlyList<AmendmentView> Amendments => _amendments;

    /// <summary>The oldest format that has all of its entries.</summary>
    public int Format { get; private set; }

    /// <summary>How many entries it has.</summary>
    public int Size => Last.Index + 1;

    /// <summary>How many bids stand.</summary>
    public int BidCount { get; private set; }

    /// <summary>Why it closed or was cancelled.</summary>
    public string? Reason { get; private set; }

    /// <summary>What its trustees have approved, if it has round keys.</summary>
    internal ApprovalState? Approvals { get; }

    /// <summary>How its trustees opened it, once they have.</summary>
    public Unsealed? Unsealed { get; private set; }

    /// <summary>The recorded partition, once there is one.</summary>
    public Partition? Partition { get; private set; }

    /// <summary>Where the log stands. Never <see cref="RoundStatus.Scheduled"/>, which only a clock can tell.</summary>
    public RoundStatus Phase { get; private set; } = RoundStatus.Open;

    /// <summary>Whether no entry can follow.</summary>
    public bool IsFinished => Phase is RoundStatus.Settled or RoundStatus.Cancelled;

    /// <summary>Adds the next entry.</summary>
    /// <exception cref="IllegalHistoryException">The entry cannot follow those before it.</exception>
    public void Evolve(Entry entry)
    {
        LegalHistory.CheckNext(this, entry);
        switch (entry)
        {
            case BidPlaced bid:
                Reseat(bid.Bidder, bid, bid.Index);
                break;
            case Withdrawn withdrawn:
                Reseat(withdrawn.Bidder, null, withdrawn.Index);
                break;
            case Amended amended:
                Amend(amended);
                break;
            case Closed closed:
                Reason = closed.Reason;
                break;
            case Cancelled cancelled:
                Reason = cancelled.Reason;
                break;
            case Unsealed unsealed:
                Unseal(unsealed);
                break;
            case Partitioned partitioned:
                Partition = new(partitioned.Bundles, partitioned.Certificate, partitioned.Warnings);
                break;
            case Settled or Approved or Proposed:
                break;
            default:
                throw new InvalidOperationException($"No fold is written for an entry of type '{entry.Type}'.");
        }

        Approvals?.Evolve(entry);
        Last = entry;
        Phase = EntryTypes.Of(entry).Phase;
        Format = Math.Max(Format, EntryFormat.Of(entry));
    }

    /// <summary>Whether the bidder may see the round and bid.</summary>
    public bool Admits(string bidder) => _roster?.ContainsKey(bidder) ?? true;

    /// <summary>The bidder's standing bid, if it has one.</summary>
    public BidPlaced? StandingBidOf(string bidder) => _seats.GetValueOrDefault(bidder).Standing;

    /// <summary>Whether an amendment voided the bidder's latest bid.</summary>
    public bool HasVoidedBid(string bidder) => _seats.GetValueOrDefault(bidder).IsVoided;

    /// <summary>The standing bids, earliest first: the order that breaks ties.</summary>
    public IReadOnlyList<BidPlaced> StandingBids() =>
        [.. _seats.Values.Select(seat => seat.Standing).OfType<BidPlaced>().OrderBy(bid => bid.Index)];

    /// <summary>What is public about a bid, from the bid itself or the roster. The lesser capacity counts.</summary>
    public RosterLine ProfileOf(BidPlaced bid)
    {
        var line = RosterLineOf(bid.Bidder);
        return new(bid.Bidder, bid.Quality ?? line?.Quality, bid.Weights ?? line?.Weights)
        {
            Capacity = Capacities.Least(bid.Capacity, line?.Capacity),
            Bonus = bid.Bonus ?? line?.Bonus,
        };
    }

    /// <summary>The round as callers see it at a given time.</summary>
    public RoundView ViewAt(DateTimeOffset now) =>
        new(Opened with { Terms = Terms })
        {
            Status = IsScheduled(now) ? RoundStatus.Scheduled : Phase,
            BidCount = BidCount,
            EntryCount = Size,
            Reason = Reason,
            Amendments = _amendments is [] ? null : [.. _amendments],
            Proposal = Approvals?.ViewOfProposal(),
        };

    /// <summary>
    /// The time of the next entry. It never runs backwards, even when the round moves to a node with a slower clock.
    /// </summary>
    public DateTimeOffset Stamp(DateTimeOffset now) => now > Last.At ? now : Last.At;

    /// <summary>Whether it has a deadline, and a time is at or after it.</summary>
    internal bool IsPastDeadline(DateTimeOffset at) => Terms.ClosesAt is { } closesAt && at >= closesAt;

    /// <summary>Whether it has an opening time, and a time is before it.</summary>
    internal bool IsBeforeOpening(DateTimeOffset at) => Terms.OpensAt is { } opensAt && at < opensAt;

    /// <summary>Whether it has round keys, and a trustee has yet to approve its terms.</summary>
    internal bool AwaitsApproval => Approvals is { IsComplete: false };

    /// <summary>Whether it has a <c>minBids</c>, and fewer bids stand.</summary>
    internal bool HasTooFewBids => Terms.MinBids is { } least && BidCount < least;

    /// <summary>Whether a firm deadline forbids closing it at a time.</summary>
    internal bool IsHeldOpen(DateTimeOffset at) => Terms.FirmDeadline == true && !IsPastDeadline(at);

    internal int EntriesBy(string bidder) => _seats.GetValueOrDefault(bidder).Entries;

    internal int MostBidders =>
        Terms switch
        {
            { Mechanism: Auctioneer.CapacityMechanism } => Limits.BiddersByCapacity,
            { Trustees: not null } => TrusteeTerms.MostBidders,
            _ => Limits.BiddersPerRound,
        };

    internal bool HasRoomFor(string bidder) => _seats.Count < MostBidders || _seats.ContainsKey(bidder);

    internal RosterLine? RosterLineOf(string bidder) => _roster?.GetValueOrDefault(bidder);

    /// <summary>The index of the bidder's latest bid or withdrawal, or 0 if it has none.</summary>
    internal int LatestEntryBy(string bidder) => _seats.GetValueOrDefault(bidder).Latest;

    private bool IsScheduled(DateTimeOffset now) =>
        Phase == RoundStatus.Open && (AwaitsApproval || IsBeforeOpening(Stamp(now)));

    private void Reseat(string bidder, BidPlaced? standing, int index)
    {
        var seat = _seats.GetValueOrDefault(bidder);
        BidCount += (standing is null ? 0 : 1) - (seat.Standing is null ? 0 : 1);
        _seats[bidder] = new(standing, seat.Entries + 1, index, IsVoided: false);
    }

    private void Unseal(Unsealed unsealed)
    {
        Unsealed = unsealed;
        BidCount -= unsealed.VoidBids.Count;
        foreach (var bid in unsealed.VoidBids)
        {
            _seats[bid.Bidder] = _seats[bid.Bidder] with { Standing = null };
        }
    }

    private void Amend(Amended amended)
    {
        Terms = amended.ApplyTo(Terms);
        _amendments.Add(AmendmentView.Of(amended));
        foreach (var line in amended.Invite ?? [])
        {
            _roster!.Add(line.Bidder, line);
        }

        if (!amended.VoidsBids())
        {
            return;
        }

        foreach (var bid in StandingBids())
        {
            _seats[bid.Bidder] = _seats[bid.Bidder] with { Standing = null, IsVoided = true };
        }

        BidCount = 0;
    }

    private readonly record struct Seat(BidPlaced? Standing, int Entries, int Latest, bool IsVoided);
}
