using System.Globalization;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>A round's decisions: each takes the state, a request and the time, and gives an entry or a refusal.</summary>
public static class RoundRules
{
    /// <summary>The code of the refusal for asking too early for an outcome.</summary>
    public const string NotSettled = "round_not_settled";

    /// <summary>Opens a round on terms that <see cref="RoundValidation"/> has passed.</summary>
    public static Result<Opened> Open(string id, RoundTerms terms, BidSource source, DateTimeOffset now) =>
        terms.ClosesAt <= now
            ? ErrorCodes.DeadlinePassed.Refuse(
                $"closesAt is {Rfc3339(terms.ClosesAt)}, which has passed: it is now {Rfc3339(now)}."
            )
            : new Opened(id, 0, now, terms, Auctioneer.CurrentVersion(terms.Mechanism), source);

    /// <summary>Places or replaces a bid.</summary>
    public static Result<BidPlaced> Bid(RoundState round, Bid bid, string commitment, DateTimeOffset now)
    {
        var at = round.Stamp(now);
        if (RefuseTurn(round, bid.Bidder, at) is { } refusal)
        {
            return refusal;
        }

        if (Auctioneer.MissesReserve(round.Terms, bid.Amount) is { } reason)
        {
            return ErrorCodes.MissesReserve.Refuse(reason);
        }

        return round.HasRoomFor(bid.Bidder)
            ? new BidPlaced(round.Id, round.Size, at, bid.Bidder, commitment, bid.Quality, bid.Weights)
            : ErrorCodes.RoundFull.Refuse(
                FormattableString.Invariant(
                    $"Round '{round.Id}' has reached the limit of {Limits.BiddersPerRound:N0} bidders."
                )
            );
    }

    /// <summary>Withdraws a standing bid.</summary>
    public static Result<Withdrawn> Withdraw(RoundState round, string bidder, DateTimeOffset now)
    {
        var at = round.Stamp(now);
        if (RefuseTurn(round, bidder, at) is { } refusal)
        {
            return refusal;
        }

        return round.StandingBidOf(bidder) is null
            ? NoStandingBid(round)
            : new Withdrawn(round.Id, round.Size, at, bidder);
    }

    /// <summary>Whether the deadline of an open round has passed.</summary>
    public static bool IsOverdue(RoundState round, DateTimeOffset now) =>
        round.Phase == RoundStatus.Open && round.Stamp(now) >= round.Terms.ClosesAt;

    /// <summary>Ends the bidding of an open round: it closes, or is cancelled if too few bids stand.</summary>
    public static Entry Close(RoundState round, DateTimeOffset now)
    {
        var at = round.Stamp(now);
        if (round.BidCount < round.Terms.MinBids)
        {
            return new Cancelled(
                round.Id,
                round.Size,
                at,
                $"Too few bids stood at close: {round.BidCount}, and minBids is {round.Terms.MinBids}."
            );
        }

        var reason =
            round.Opened.BidsFrom == BidSource.Operator ? Closed.Instantly
            : IsOverdue(round, now) ? Closed.AtDeadline
            : Closed.OnRequest;
        return new Closed(round.Id, round.Size, at, reason);
    }

    /// <summary>Cancels a round that has not closed.</summary>
    public static Result<Cancelled> Cancel(RoundState round, string reason, DateTimeOffset now) =>
        RefuseEnded(round, round.Stamp(now))
        ?? (Result<Cancelled>)new Cancelled(round.Id, round.Size, round.Stamp(now), reason);

    /// <summary>The refusal for a bidder that asks about a bid that it does not have.</summary>
    public static Refusal NoStandingBid(RoundState round) =>
        ErrorCodes.BidNotFound.Refuse($"You have no standing bid in round '{round.Id}'.");

    /// <summary>The refusal for asking a round for an outcome that it does not have.</summary>
    public static Refusal NoOutcome(RoundState round) =>
        round.Phase == RoundStatus.Cancelled
            ? WasCancelled(round)
            : ErrorCodes.RoundNotSettled.Refuse($"Round '{round.Id}' has not settled yet.");

    private static Refusal? RefuseTurn(RoundState round, string bidder, DateTimeOffset at)
    {
        if (!round.Admits(bidder))
        {
            return Refusal.UnknownRound(round.Id);
        }

        if (RefuseEnded(round, at) is { } ended)
        {
            return ended;
        }

        if (at < round.Terms.OpensAt)
        {
            return ErrorCodes.RoundNotOpen.Refuse(
                $"Round '{round.Id}' is scheduled, and opens at {Rfc3339(round.Terms.OpensAt)}."
            );
        }

        return round.EntriesBy(bidder) < Limits.EntriesPerBidder
            ? null
            : ErrorCodes.TooManyBids.Refuse(
                FormattableString.Invariant(
                    $"You have reached the limit of {Limits.EntriesPerBidder:N0} bids and withdrawals in round '{round.Id}'."
                )
            );
    }

    private static Refusal? RefuseEnded(RoundState round, DateTimeOffset at)
    {
        if (round.Phase == RoundStatus.Cancelled)
        {
            return WasCancelled(round);
        }

        var late = at >= round.Terms.ClosesAt;
        return round.Phase == RoundStatus.Open && !late
            ? null
            : ErrorCodes.RoundClosed.Refuse(
                $"Round '{round.Id}' is closed{(late ? $": its deadline was {Rfc3339(round.Terms.ClosesAt)}" : "")}."
            );
    }

    private static Refusal WasCancelled(RoundState round) =>
        ErrorCodes.RoundCancelled.Refuse($"Round '{round.Id}' was cancelled: {round.Reason}");

    private static string? Rfc3339(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);
}
