namespace AuctionPlatform.Server.Deadlines;

/// <summary>What one node, or several together, may still hand to the rounds.</summary>
/// <param name="SeenUntil">Every bid that had come by then is answered, or is among those that wait.</param>
/// <param name="Waiting">For each round, when the oldest of its unanswered bids came.</param>
internal sealed record IntakeReport(DateTimeOffset SeenUntil, IReadOnlyDictionary<string, DateTimeOffset> Waiting)
{
    public bool MayHoldBid(string round, DateTimeOffset cameBefore) =>
        SeenUntil < cameBefore || (Waiting.TryGetValue(round, out var oldest) && oldest < cameBefore);
}

/// <summary>
/// The bids that have reached a node, and not yet their round. A bid is on time if it came before the deadline, so a
/// round closes only once no node holds such a bid. Until it closes nobody can know its outcome.
/// </summary>
public sealed class BidIntake(Clock clock)
{
    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private readonly Dictionary<string, LinkedList<BidArrival>> _byRound = [];
    private readonly UnreadBids _unread = new();
    private volatile IntakeReport _others = new(DateTimeOffset.MinValue, new Dictionary<string, DateTimeOffset>());

    /// <summary>Whether a round that is past this deadline must wait before it closes.</summary>
    public bool HoldsOpen(string round, DateTimeOffset deadline)
    {
        if (clock.Now - deadline >= LongestHold)
        {
            return false;
        }

        lock (_lock)
        {
            var mayBeUnread = SeenUntil() < deadline;
            var isWaitingHere = _byRound.TryGetValue(round, out var arrivals) && OldestOf(arrivals) < deadline;
            return mayBeUnread || isWaitingHere || _others.MayHoldBid(round, deadline);
        }
    }

    internal BidArrival Begin(string round)
    {
        var arrival = new BidArrival(this, round);
        lock (_lock)
        {
            if (!_byRound.TryGetValue(round, out var arrivals))
            {
                arrivals = [];
                _byRound[round] = arrivals;
            }

            arrival.Node = arrivals.AddLast(arrival);
        }

        return arrival;
    }

    /// <param name="arrival">It has come whole.</param>
    /// <param name="unreadFor">How long it then lay on its connection.</param>
    internal void NoteWhole(BidArrival arrival, TimeSpan unreadFor)
    {
        lock (_lock)
        {
            var now = clock.Now;
            var waited = clock.IsReal ? unreadFor : TimeSpan.Zero;
            arrival.At = now - waited;
            _unread.NoteRead(now, waited);
        }
    }

    /// <summary>Tells all that came before a withdrawal, as their bidders may not be known yet.</summary>
    internal void NoteWithdrawal(BidArrival withdrawal, string bidder)
    {
        lock (_lock)
        {
            for (var earlier = withdrawal.Node?.Previous; earlier is not null; earlier = earlier.Previous)
            {
                earlier.Value.OvertakenBy ??= [];
                earlier.Value.OvertakenBy.Add(bidder);
            }
        }
    }

    internal bool IsOvertaken(BidArrival bid, string bidder)
    {
        lock (_lock)
        {
            return bid.OvertakenBy?.Contains(bidder) == true;
        }
    }

    internal void End(BidArrival arrival)
    {
        lock (_lock)
        {
            if (arrival.Node?.List is not { } arrivals)
            {
                return;
            }

            arrivals.Remove(arrival.Node);
            if (arrivals.Count == 0)
            {
                _byRound.Remove(arrival.Round);
            }
        }
    }

    /// <summary>This node's report, after a probe of the thread pool that set out at the given time.</summary>
    internal IntakeReport Report(DateTimeOffset probedAt)
    {
        Dictionary<string, DateTimeOffset> waiting = [];
        lock (_lock)
        {
            _unread.ProbedAt = probedAt;
            foreach (var (round, arrivals) in _byRound)
            {
                if (OldestOf(arrivals) is { } oldest)
                {
                    waiting[round] = oldest;
                }
            }

            return new(SeenUntil(), waiting);
        }
    }

    internal void NoteOthers(IntakeReport others) => _others = others;

    private static DateTimeOffset? OldestOf(LinkedList<BidArrival> arrivals) => arrivals.Min(arrival => arrival.At);

    private DateTimeOffset SeenUntil() => clock.IsReal ? _unread.SeenUntil(clock.Now) : clock.Now;
}
