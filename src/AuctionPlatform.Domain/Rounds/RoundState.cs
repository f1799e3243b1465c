using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>
/// The fold of a round's entries. It accepts only a legal history, so the server and the verifier share one set of rules.
/// It changes in place because a round folds up to millions of entries.
/// </summary>
public sealed class RoundState
{
    private readonly Dictionary<string, Seat> _seats = [];
    private readonly Dictionary<string, RosterLine>? _roster;

    /// <summary>Starts from a round's first entry.</summary>
    /// <exception cref="IllegalHistoryException">The entry cannot open a round.</exception>
    public RoundState(Entry first)
    {
        Opened = LegalHistory.CheckFirst(first);
        Last = first;
        _roster = Terms.Roster?.ToDictionary(line => line.Bidder);
    }

    /// <summary>The first entry.</summary>
    public Opened Opened { get; }

    /// <summary>The latest entry.</summary>
    public Entry Last { get; private set; }

    /// <summary>The round's id.</summary>
    public string Id => Opened.Round;

    /// <summary>Its terms.</summary>
    public RoundTerms Terms => Opened.Terms;

    /// <summary>How many entries it has.</summary>
    public int Size => Last.Index + 1;

    /// <summary>How many bids stand.</summary>
    public int BidCount { get; private set; }

    /// <summary>Why it closed or was cancelled.</summary>
    public string? Reason { get; private set; }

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
                Reseat(bid.Bidder, bid);
                break;
            case Withdrawn withdrawn:
                Reseat(withdrawn.Bidder, null);
                break;
            case Closed closed:
                Reason = closed.Reason;
                break;
            case Cancelled cancelled:
                Reason = cancelled.Reason;
                break;
            case Partitioned partitioned:
                Partition = new(partitioned.Bundles, partitioned.Certificate, partitioned.Warnings);
                break;
            case Settled:
                break;
            default:
                throw new InvalidOperationException($"No fold is written for an entry of type '{entry.Type}'.");
        }

        Last = entry;
        Phase = EntryTypes.Of(entry).Phase;
    }

    /// <summary>Whether the bidder may see the round and bid.</summary>
    public bool Admits(string bidder) => _roster?.ContainsKey(bidder) ?? true;

    /// <summary>The bidder's standing bid, if it has one.</summary>
    public BidPlaced? StandingBidOf(string bidder) => _seats.GetValueOrDefault(bidder).Standing;

    /// <summary>The standing bids, earliest first: the order that breaks ties.</summary>
    public IReadOnlyList<BidPlaced> StandingBids() =>
        [.. _seats.Values.Select(seat => seat.Standing).OfType<BidPlaced>().OrderBy(bid => bid.Index)];

    /// <summary>The public quality and weights that go with a bid, from the bid itself or from the roster.</summary>
    public RosterLine ProfileOf(BidPlaced bid)
    {
        var line = _roster?.GetValueOrDefault(bid.Bidder);
        return new(bid.Bidder, bid.Quality ?? line?.Quality, bid.Weights ?? line?.Weights);
    }

    /// <summary>The round as callers see it at a given time.</summary>
    public RoundView ViewAt(DateTimeOffset now) =>
        new(Opened)
        {
            Status = Phase == RoundStatus.Open && Stamp(now) < Terms.OpensAt ? RoundStatus.Scheduled : Phase,
            BidCount = BidCount,
            EntryCount = Size,
            Reason = Reason,
        };

    /// <summary>The time of the next entry. It never runs backwards, even when the round moves to a node with a slower clock.</summary>
    public DateTimeOffset Stamp(DateTimeOffset now) => now > Last.At ? now : Last.At;

    internal int EntriesBy(string bidder) => _seats.GetValueOrDefault(bidder).Entries;

    internal bool HasRoomFor(string bidder) => _seats.Count < Limits.BiddersPerRound || _seats.ContainsKey(bidder);

    private void Reseat(string bidder, BidPlaced? standing)
    {
        var seat = _seats.GetValueOrDefault(bidder);
        BidCount += (standing is null ? 0 : 1) - (seat.Standing is null ? 0 : 1);
        _seats[bidder] = new(standing, seat.Entries + 1);
    }

    private readonly record struct Seat(BidPlaced? Standing, int Entries);
}
