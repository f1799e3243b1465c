using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;

namespace AuctionPlatform.Grains.Rounds;

// This part holds bids, withdrawals and their receipts. A call that names no key comes from a node of release 1.0.0.
internal sealed partial class LiveRound
{
    private static readonly Refusal KeyReused = ErrorCodes.IdempotencyKeyReused.Refuse(
        "This Idempotency-Key was already used in this round, for another amount or action."
    );

    private static readonly Refusal KeyReusedAfterReplacement = ErrorCodes.IdempotencyKeyReused.Refuse(
        "This Idempotency-Key was already used in this round, for a bid that another key of your account placed."
    );

    public Task<Result<Receipt>> BidAsync(Bid bid, string? idempotencyKey, KeyInUse? key = null, int? seen = null)
    {
        var secret = SealedBid.Of(bid.Amount);
        return WriteAsync(new(bid.Bidder, idempotencyKey, key, seen, secret), round =>
            RoundRules.Bid(round, bid, secret.Commit(), Now).Map<Entry>(entry => entry)
        );
    }

    public Task<Result<Receipt>> WithdrawAsync(string bidder, string? idempotencyKey, int? seen = null) =>
        WriteAsync(new(bidder, idempotencyKey, Key: null, seen, Secret: null), round =>
            RoundRules.Withdraw(round, bidder, Now).Map<Entry>(entry => entry)
        );

    public async Task<Result<Receipt>> StandingBidAsync(string bidder, KeyInUse? key = null)
    {
        var found = await RunAsync(bidder, session => FindStandingBid(session, bidder), mustBeCurrent: true);
        if (found.Refused)
        {
            return found.Refusal;
        }

        var place = found.Value;
        var stored = await ReadBackAsync(place);
        if (stored.Refused)
        {
            return stored.Refusal;
        }

        var bid = (BidPlaced)EntryText.Read(stored.Value.Entry);
        var isShown = bid.Envelope is null && MaySee(key, place, bid, stored.Value);
        var secret = isShown ? place.Session.SecretOf(bid, stored.Value) : null;
        return ReceiptFor(bidder, place, stored.Value, secret);
    }

    private static Result<Place> FindStandingBid(RoundSession session, string bidder)
    {
        if (session.State.StandingBidOf(bidder) is not { } bid)
        {
            return RoundRules.NoStandingBid(session.State, bidder);
        }

        return Place.Of(session, bidder, bid.Index);
    }

    // Once bidding has ended, that is the better reason to give.
    private static Refusal? RefuseIfChanged(RoundState round, Turn turn) =>
        round.Phase == RoundStatus.Open && turn.Seen is { } seen
            ? RoundRules.RefuseIfChanged(round, turn.Bidder, seen)
            : null;

    private static bool MaySee(KeyInUse? key, Place place, BidPlaced bid, StoredEvent stored) =>
        key is null || place.IsOpened || key.Placed(bid, stored);

    private Task<Result<Receipt>> WriteAsync(Turn turn, Func<RoundState, Result<Entry>> decide) =>
        StoreAsync(turn, decide).Unwrap();

    /// <summary>Ends once the turn is stored or refused, with the task that gives its reply.</summary>
    private async Task<Task<Result<Receipt>>> StoreAsync(Turn turn, Func<RoundState, Result<Entry>> decide)
    {
        // A second activation must not tell a bidder that it has no bid to withdraw, when the first has just taken one.
        var written = await RunAsync(
            turn.Bidder,
            session => Write(session, turn, decide),
            mustBeCurrent: turn.IsWithdrawal
        );
        if (written.Refused)
        {
            return Task.FromResult<Result<Receipt>>(written.Refusal);
        }

        var place = written.Value;
        if (place.Written is null)
        {
            return RepeatAsync(turn, place);
        }

        // The signature is a bid's longest step, and needs nothing more of the round, which can take the next
        // meanwhile.
        var draft = place.Session.DraftReceipt(turn.Bidder, place.Index, place.Written, turn.Secret);
        return services.Workers.RunAsync<Result<Receipt>>(isLong: false, () => draft.Sign(services.Signer));
    }

    private Result<Place> Write(RoundSession session, Turn turn, Func<RoundState, Result<Entry>> decide)
    {
        var digest = session.DigestOf(turn.Bidder, turn.IdempotencyKey);
        if (session.IndexOf(digest) is { } earlier)
        {
            return Place.Of(session, turn.Bidder, earlier);
        }

        if (services.Journal.IsFull)
        {
            return Refusals.Busy;
        }

        if (RefuseIfChanged(session.State, turn) is { } changed)
        {
            return changed;
        }

        var decided = decide(session.State);
        if (decided.Refused)
        {
            return decided.Refusal;
        }

        var stored = turn.Envelope is { } envelope
            ? session.Append((BidPlaced)decided.Value, envelope, digest)
            : session.Append(decided.Value, turn.Secret, turn.Key?.Mark(digest) ?? digest);
        return new Place(session, decided.Value.Index, IsOpened: false, stored);
    }

    /// <summary>The first receipt of a request that came again.</summary>
    private async Task<Result<Receipt>> RepeatAsync(Turn turn, Place place)
    {
        var stored = await ReadBackAsync(place);
        if (stored.Refused)
        {
            return stored.Refusal;
        }

        if (EntryText.Read(stored.Value.Entry) is not BidPlaced bid)
        {
            return turn.IsWithdrawal ? ReceiptFor(turn.Bidder, place, stored.Value, null) : KeyReused;
        }

        if (bid.Envelope is { } hash)
        {
            return hash == turn.Envelope?.Hash ? ReceiptFor(turn.Bidder, place, stored.Value, null) : KeyReused;
        }

        // Before the amounts are compared, or a new key could find the amount by guessing.
        if (!MaySee(turn.Key, place, bid, stored.Value))
        {
            return KeyReusedAfterReplacement;
        }

        var secret = place.Session.SecretOf(bid, stored.Value);
        return secret.Amount == turn.Secret?.Amount ? ReceiptFor(turn.Bidder, place, stored.Value, secret) : KeyReused;
    }

    private Receipt ReceiptFor(string bidder, Place place, StoredEvent stored, SealedBid? secret) =>
        place.Session.DraftReceipt(bidder, place.Index, stored, secret).Sign(services.Signer);

    private async Task<Result<StoredEvent>> ReadBackAsync(Place place) =>
        (await ReadBackAsync(place.Session, place.Index, 1)).Map(rows => rows[0]);

    /// <summary>A bid, with its secret or its envelope, or else a withdrawal.</summary>
    private sealed record Turn(string Bidder, string? IdempotencyKey, KeyInUse? Key, int? Seen, SealedBid? Secret)
    {
        public Envelope? Envelope { get; init; }

        public bool IsWithdrawal => Secret is null && Envelope is null;
    }

    /// <summary>A committed index of a session's log.</summary>
    /// <param name="Session">The session.</param>
    /// <param name="Index">The index.</param>
    /// <param name="IsOpened">Whether the round's settlement opened the bid there.</param>
    /// <param name="Written">Its event, if this call wrote it.</param>
    private sealed record Place(RoundSession Session, int Index, bool IsOpened, StoredEvent? Written = null)
    {
        // Judged with the decision, since a settlement that joins the session later may never be stored.
        public static Place Of(RoundSession session, string bidder, int index)
        {
            var isStanding = session.State.StandingBidOf(bidder)?.Index == index;
            return new(session, index, isStanding && session.State.Phase == RoundStatus.Settled);
        }
    }
}
