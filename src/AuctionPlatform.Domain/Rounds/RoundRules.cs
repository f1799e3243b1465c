using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;
using static System.FormattableString;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>
/// A round's decisions: each takes the state, a request and the time, and gives an entry or a refusal.
/// </summary>
public static class RoundRules
{
    /// <summary>The code of the refusal for asking too early for an outcome.</summary>
    public const string NotSettled = "round_not_settled";

    /// <summary>Opens a round on terms that <see cref="RoundValidation"/> has passed.</summary>
    public static Result<Opened> Open(string id, RoundTerms terms, BidSource source, DateTimeOffset now)
    {
        if (terms.ClosesAt is { } closesAt && closesAt <= now)
        {
            return DeadlinePassed(closesAt, now);
        }

        return new Opened(id, 0, now, terms, Auctioneer.CurrentVersion(terms.Mechanism), source);
    }

    /// <summary>Places or replaces a bid.</summary>
    public static Result<BidPlaced> Bid(RoundState round, Bid bid, string commitment, DateTimeOffset now)
    {
        var at = round.Stamp(now);
        if (RefuseTurn(round, bid.Bidder, at) is { } refusal)
        {
            return refusal;
        }

        if (round.Terms.Trustees is not null)
        {
            return TrusteeRules.NeedsSealing(round.Id);
        }

        if (Auctioneer.MissesReserve(round.Terms, bid.Amount) is { } reason)
        {
            return ErrorCodes.MissesReserve.Refuse(reason);
        }

        if (!round.HasRoomFor(bid.Bidder))
        {
            return Full(round);
        }

        if (RefuseCapacity(round.Terms, bid.Bidder, bid.Capacity) is { } badCapacity)
        {
            return badCapacity;
        }

        return new BidPlaced(round.Id, round.Size, at, bid.Bidder, commitment, bid.Quality, bid.Weights)
        {
            Capacity = bid.Capacity,
            Bonus = bid.Bonus,
        };
    }

    /// <summary>Why a bid on these terms cannot have this capacity, or null if it can.</summary>
    internal static Refusal? RefuseCapacity(Terms terms, string bidder, Exact? capacity)
    {
        try
        {
            Validation.CheckCapacity(terms, bidder, capacity);
            return null;
        }
        catch (InvalidAuctionException invalid)
        {
            return Refusal.BadInput(invalid.Message);
        }
    }

    /// <summary>Withdraws a standing bid.</summary>
    public static Result<Withdrawn> Withdraw(RoundState round, string bidder, DateTimeOffset now)
    {
        var at = round.Stamp(now);
        if (RefuseTurn(round, bidder, at) is { } refusal)
        {
            return refusal;
        }

        if (round.StandingBidOf(bidder) is null)
        {
            return NoStandingBid(round, bidder);
        }

        return new Withdrawn(round.Id, round.Size, at, bidder);
    }

    /// <summary>
    /// Withdraws whether or not a bid stands, so that <see cref="RefuseIfChanged"/> stops one that is still on its way.
    /// </summary>
    internal static Result<Withdrawn> WithdrawEvenIfNone(RoundState round, string bidder, DateTimeOffset now)
    {
        var withdrawn = Withdraw(round, bidder, now);

        // A trustee of release 1.1.0 would refuse to open a log with such an entry, so no bidder may cause one there.
        var mayHaveOlderTrustees = round.Terms.Trustees is not null && EntryFormat.OfTerms(round.Terms) < 3;
        var findsNoBid = withdrawn.Refusal?.Code == ErrorCodes.BidNotFound.Name;
        if (!findsNoBid || mayHaveOlderTrustees || !round.HasRoomFor(bidder))
        {
            return withdrawn;
        }

        return new Withdrawn(round.Id, round.Size, round.Stamp(now), bidder) { NoBid = true };
    }

    /// <summary>
    /// The precondition of a bid or withdrawal: nothing that bears on it has happened after the entry at index
    /// <paramref name="seen"/>. An index never comes again, so a late request cannot pass for a new one.
    /// </summary>
    public static Refusal? RefuseIfChanged(RoundState round, string bidder, int seen)
    {
        var latest = round.LatestEntryBy(bidder);
        if (latest > seen)
        {
            var isWithdrawn = round.StandingBidOf(bidder) is null && !round.HasVoidedBid(bidder);
            return ErrorCodes.BidChanged.Refuse(
                $"Your bid in round '{round.Id}' changed meanwhile: it was {(isWithdrawn ? "withdrawn" : "placed")} "
                    + $"at entry {latest}, which this request had not seen. Nothing was stored."
            );
        }

        if (LatestVoiding(round) is { } amendment && amendment.Index > seen)
        {
            return ErrorCodes.BidChanged.Refuse(
                $"The goods or the reserve of round '{round.Id}' changed meanwhile, at entry {amendment.Index}. "
                    + $"Nothing was stored. The reason given: {amendment.Reason}"
            );
        }

        return null;
    }

    /// <summary>
    /// Corrects a round that has not closed, by a request that <see cref="RoundValidation"/> has passed.
    /// </summary>
    public static Result<Amended> Amend(RoundState round, Amendment request, DateTimeOffset now)
    {
        var entry = AmendmentRules.EntryFor(round, request, AmendmentRules.Stamp(round, now));
        var refusal = RefuseEnded(round, entry.At) ?? AmendmentRules.Refuse(round, entry);
        return refusal is null ? entry : refusal;
    }

    /// <summary>Whether the request only repeats the latest amendment, whose changes all still hold.</summary>
    public static bool RepeatsAmendment(RoundState round, Amendment request) =>
        round.Amendments is [.., var latest]
        && latest.Reason == request.Reason
        && AmendmentRules.EntryFor(round, request, round.Last.At).Changes() is [];

    /// <summary>Whether the deadline of an open round has passed.</summary>
    public static bool IsOverdue(RoundState round, DateTimeOffset now) =>
        round.Phase == RoundStatus.Open && round.IsPastDeadline(round.Stamp(now));

    /// <summary>Why an operator may not close an open round now, or null if it may.</summary>
    public static Refusal? RefuseClose(RoundState round, DateTimeOffset now) =>
        round.IsHeldOpen(round.Stamp(now))
            ? ErrorCodes.DeadlineFirm.Refuse(
                $"Round '{round.Id}' has a firm deadline, so it cannot be closed before "
                    + $"{Times.Text(round.Terms.ClosesAt)}. It can still be cancelled."
            )
            : null;

    /// <summary>Ends the bidding of an open round: it closes, or is cancelled if too few bids stand.</summary>
    public static Entry Close(RoundState round, DateTimeOffset now)
    {
        var at = round.Stamp(now);
        if (round.AwaitsApproval)
        {
            var missing = string.Join(", ", round.Approvals!.Missing);
            return new Cancelled(round.Id, round.Size, at, $"It never opened, for lack of the approval of {missing}.");
        }

        if (round.HasTooFewBids)
        {
            return new Cancelled(round.Id, round.Size, at, TooFewBids(round.BidCount, round.Terms));
        }

        if (round.Opened.BidsFrom == BidSource.Operator)
        {
            return new Closed(round.Id, round.Size, at, Closed.Instantly);
        }

        return new Closed(round.Id, round.Size, at, round.IsPastDeadline(at) ? Closed.AtDeadline : Closed.OnRequest);
    }

    /// <summary>The reason of a round that is cancelled for its <c>minBids</c>.</summary>
    internal static string TooFewBids(int bids, RoundTerms terms) =>
        $"Too few bids stood at close: {bids}, and minBids is {terms.MinBids}.";

    /// <summary>Cancels a round that has not closed.</summary>
    public static Result<Cancelled> Cancel(RoundState round, string reason, DateTimeOffset now)
    {
        var at = round.Stamp(now);
        if (RefuseEnded(round, at) is { } refusal)
        {
            return refusal;
        }

        return new Cancelled(round.Id, round.Size, at, reason);
    }

    /// <summary>The refusal for a bidder that asks about a bid that it does not have.</summary>
    public static Refusal NoStandingBid(RoundState round) =>
        ErrorCodes.BidNotFound.Refuse($"You have no standing bid in round '{round.Id}'.");

    /// <summary>The same, but it tells a bidder whose bid was voided.</summary>
    public static Refusal NoStandingBid(RoundState round, string bidder)
    {
        if (round.Unsealed?.VoidBids.FirstOrDefault(bid => bid.Bidder == bidder) is { } voided)
        {
            return ErrorCodes.BidNotFound.Refuse(
                $"Your bid in round '{round.Id}' is void, as {voided.Reason.Explain()}."
            );
        }

        return round.HasVoidedBid(bidder)
            ? ErrorCodes.BidNotFound.Refuse(
                $"You have no standing bid in round '{round.Id}': an amendment voided it. "
                    + $"The reason given: {LatestVoiding(round)?.Reason}"
            )
            : NoStandingBid(round);
    }

    /// <summary>The refusal for asking a round for an outcome that it does not have.</summary>
    public static Refusal NoOutcome(RoundState round) =>
        round.Phase == RoundStatus.Cancelled
            ? WasCancelled(round)
            : ErrorCodes.RoundNotSettled.Refuse($"Round '{round.Id}' has not settled yet.");

    internal static Refusal DeadlinePassed(DateTimeOffset closesAt, DateTimeOffset now) =>
        ErrorCodes.DeadlinePassed.Refuse(
            $"closesAt is {Times.Text(closesAt)}, which has passed: it is now {Times.Text(now)}."
        );

    internal static Refusal Full(RoundState round) =>
        ErrorCodes.RoundFull.Refuse(
            Invariant($"Round '{round.Id}' has reached the limit of {round.MostBidders:N0} bidders.")
        );

    private static AmendmentView? LatestVoiding(RoundState round) =>
        round.Amendments.LastOrDefault(amendment => amendment.VoidsBids);

    internal static Refusal? RefuseTurn(RoundState round, string bidder, DateTimeOffset at)
    {
        if (!round.Admits(bidder))
        {
            return Refusal.UnknownRound(round.Id);
        }

        if (RefuseEnded(round, at) is { } ended)
        {
            return ended;
        }

        if (round.IsBeforeOpening(at))
        {
            return ErrorCodes.RoundNotOpen.Refuse(
                $"Round '{round.Id}' is scheduled, and opens at {Times.Text(round.Terms.OpensAt)}."
            );
        }

        if (round.AwaitsApproval)
        {
            return ApprovalRules.NotApproved(round.Id, round.Approvals!.Missing);
        }

        if (round.EntriesBy(bidder) >= Limits.EntriesPerBidder)
        {
            var limit = Invariant($"{Limits.EntriesPerBidder:N0} bids and withdrawals");
            return ErrorCodes.TooManyBids.Refuse($"You have reached the limit of {limit} in round '{round.Id}'.");
        }

        return null;
    }

    internal static Refusal? RefuseEnded(RoundState round, DateTimeOffset at)
    {
        if (round.Phase == RoundStatus.Cancelled)
        {
            return WasCancelled(round);
        }

        if (round.IsPastDeadline(at))
        {
            return ErrorCodes.RoundClosed.Refuse(
                $"Round '{round.Id}' is closed: its deadline was {Times.Text(round.Terms.ClosesAt)}."
            );
        }

        return round.Phase == RoundStatus.Open ? null : ErrorCodes.RoundClosed.Refuse($"Round '{round.Id}' is closed.");
    }

    private static Refusal WasCancelled(RoundState round) =>
        ErrorCodes.RoundCancelled.Refuse($"Round '{round.Id}' was cancelled: {round.Reason}");
}
