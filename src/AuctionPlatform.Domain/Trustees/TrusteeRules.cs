using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Trustees;

/// <summary>
/// When a round with trustees goes on from its close. All of it follows from who answered and what they complained
/// of, so it needs no share and anyone can check it.
/// </summary>
public static class TrusteeRules
{
    /// <summary>Whether the round has closed, and cannot go on without its trustees.</summary>
    public static bool IsWaiting(RoundState round) => round.Terms.Trustees is not null && round.Last is Closed;

    /// <summary>The indexes of the bids for which these releases hold fewer shares than the threshold.</summary>
    internal static HashSet<int> LackingShares(TrusteeTerms terms, IReadOnlyList<SignedRelease> releases) =>
        Lacking(terms, releases).Select(bid => bid.Key).ToHashSet();

    /// <summary>Whether a bid lacks shares that the absent trustees could still bring.</summary>
    public static bool NeedsAbsentees(TrusteeTerms terms, IReadOnlyList<SignedRelease> releases) =>
        Lacking(terms, releases).Any(bid => terms.Ids.Count - bid.Value >= terms.Threshold);

    /// <summary>
    /// When a waiting round goes on if nobody else answers: cancelled if too few have, and else opened.
    /// </summary>
    /// <param name="round">A round that is waiting.</param>
    /// <param name="answers">The releases so far and when each came, oldest first.</param>
    public static DateTimeOffset WaitsUntil(
        RoundState round,
        IReadOnlyList<(SignedRelease Release, DateTimeOffset At)> answers
    )
    {
        var terms = round.Terms.Trustees!;
        if (answers.Count < terms.Threshold)
        {
            return terms.TimesOut(round.Last.At);
        }

        var needsAbsentees = NeedsAbsentees(terms, [.. answers.Select(answer => answer.Release)]);
        return needsAbsentees ? terms.WaitEnds(round.Stamp(answers[terms.Threshold - 1].At)) : round.Last.At;
    }

    /// <summary>Cancels a waiting round whose trustees did not answer in time.</summary>
    public static Cancelled TimeOut(RoundState round, int answers, DateTimeOffset now) =>
        new(
            round.Id,
            round.Size,
            round.Stamp(now),
            $"Too few trustees answered in time: {answers}, and the threshold is {round.Terms.Trustees!.Threshold}."
        );

    /// <summary>
    /// Cancels a round that has been opened if too few of its bids are valid, and otherwise gives null.
    /// </summary>
    public static Cancelled? CancelIfTooFew(RoundState round, DateTimeOffset now) =>
        HasTooFewValidBids(round)
            ? new(
                round.Id,
                round.Size,
                round.Stamp(now),
                $"Too few bids were valid: {round.BidCount}, and minBids is {round.Terms.MinBids}."
            )
            : null;

    /// <summary>Places or replaces a bid whose amount the node does not know.</summary>
    /// <param name="round">A round with trustees.</param>
    /// <param name="bidder">Whose bid it is.</param>
    /// <param name="commitment">The commitment in its envelope.</param>
    /// <param name="envelope">The envelope's hash.</param>
    /// <param name="now">The node's time.</param>
    public static Result<BidPlaced> Bid(
        RoundState round,
        string bidder,
        string commitment,
        string envelope,
        DateTimeOffset now
    ) => Bid(round, bidder, commitment, envelope, capacity: null, now);

    /// <summary>The same, with a capacity, which is not sealed.</summary>
    internal static Result<BidPlaced> Bid(
        RoundState round,
        string bidder,
        string commitment,
        string envelope,
        Exact? capacity,
        DateTimeOffset now
    )
    {
        var at = round.Stamp(now);
        var refusal = RoundRules.RefuseTurn(round, bidder, at)
            ?? RoundRules.RefuseCapacity(round.Terms, bidder, capacity);
        if (refusal is not null)
        {
            return refusal;
        }

        return round.HasRoomFor(bidder)
            ? new BidPlaced(round.Id, round.Size, at, bidder, commitment) { Envelope = envelope, Capacity = capacity }
            : RoundRules.Full(round);
    }

    /// <summary>The refusal for a plain amount in a round with trustees.</summary>
    public static Refusal NeedsSealing(string round) =>
        ErrorCodes.NeedsSealing.Refuse(
            $"Round '{round}' has trustees, so it takes no plain amount. Seal the bid on your own machine "
                + "with `auction bid`, the typed client or the console."
        );

    /// <summary>The refusal for asking a plain round about trustees.</summary>
    public static Refusal NoTrustees(string round) => ErrorCodes.NoTrustees.Refuse($"Round '{round}' has no trustees.");

    /// <summary>The refusal for closing a round that only its trustees can take further.</summary>
    public static Refusal Waiting(string round) =>
        ErrorCodes.AwaitingTrustees.Refuse($"Round '{round}' is closed, and settles once its trustees have opened it.");

    // With round keys the close alone is judged, or a void shill would let the operator read the bids and start again.
    internal static bool HasTooFewValidBids(RoundState round) => round.Approvals is null && round.HasTooFewBids;

    // Each bid that lacks shares, with its count of complaints.
    private static IEnumerable<KeyValuePair<int, int>> Lacking(
        TrusteeTerms terms,
        IReadOnlyList<SignedRelease> releases
    ) =>
        releases
            .SelectMany(release => release.Complaints)
            .CountBy(index => index)
            .Where(bid => releases.Count - bid.Value < terms.Threshold);
}
