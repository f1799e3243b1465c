using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Server.Rounds;

/// <summary>A live round's bids and withdrawals, and their receipts.</summary>
internal sealed class RoundBidding(LiveRound live)
{
    private static readonly Refusal KeyReused = ErrorCodes.IdempotencyKeyReused.Refuse(
        "This Idempotency-Key was already used in this round, for another amount or action."
    );

    private static readonly Refusal KeyReusedAfterReplacement = ErrorCodes.IdempotencyKeyReused.Refuse(
        "This Idempotency-Key was already used in this round, for a bid that another key of your account placed."
    );

    private static readonly Refusal Overtaken = ErrorCodes.BidChanged.Refuse(
        "You withdrew while this bid was still on its way. Nothing was stored."
    );

    /// <summary>The answer to what came after the deadline, while the round waits for what came before.</summary>
    public static Refusal TakingLastBids { get; } =
        Refusal.Unavailable("The round is entering the bids that came before its deadline. Nothing was stored.");

    public Task<Result<Receipt>> RunAsync(BidCommand command) => SignAsync(StoreAsync(command));

    public Task<Result<Receipt>> StandingBidAsync(string bidder, KeyInUse? key = null) =>
        SignAsync(ReadStandingBidAsync(bidder, key));

    private static Result<OwnEntry> FindStandingBid(RoundWriter writer, string bidder)
    {
        if (writer.State.StandingBidOf(bidder) is not { } bid)
        {
            return RoundRules.NoStandingBid(writer.State, bidder);
        }

        return OwnEntry.Of(writer, bidder, bid.Index);
    }

    private static bool MaySee(KeyInUse? key, OwnEntry entry, BidPlaced bid, StoredEvent stored) =>
        key is null || entry.IsOpened || key.Placed(bid, stored);

    // The signature is a bid's longest step, and needs nothing more of the round, which can take the next meanwhile.
    private Task<Result<Receipt>> SignAsync(Task<Result<ReceiptDraft>> drafting) =>
        live.Services.Workers.AfterAsync(drafting, drafted => drafted.Map(draft => draft.Sign(live.Services.Signer)));

    private async Task<Result<ReceiptDraft>> StoreAsync(BidCommand command)
    {
        var envelope = command is PlaceEnvelope sealedBid ? Envelope.Read(sealedBid.Envelope) : null;
        if (command is PlaceEnvelope && envelope is null)
        {
            return Refusal.BadInput("'envelope' is not an envelope in base64.");
        }

        // A second activation must not tell a bidder that it has no bid to withdraw, when the first has just taken one.
        var written = await live.RunAsync(
            command.Bidder,
            writer => Write(writer, command, envelope),
            mustBeCurrent: command is WithdrawBid
        );
        if (written.Refused)
        {
            return written.Refusal;
        }

        var entry = written.Value;
        if (entry.Written is null)
        {
            return await RepeatAsync(command, envelope, entry);
        }

        return ReceiptFor(command.Bidder, entry, entry.Written, entry.Secret);
    }

    private async Task<Result<ReceiptDraft>> ReadStandingBidAsync(string bidder, KeyInUse? key)
    {
        var found = await live.RunAsync(bidder, writer => FindStandingBid(writer, bidder), mustBeCurrent: true);
        if (found.Refused)
        {
            return found.Refusal;
        }

        var entry = found.Value;
        var stored = await ReadBackAsync(entry);
        if (stored.Refused)
        {
            return stored.Refusal;
        }

        var bid = (BidPlaced)EntryText.Read(stored.Value.Entry);
        var isShown = bid.Envelope is null && MaySee(key, entry, bid, stored.Value);
        var secret = isShown ? entry.Writer.SecretOf(bid, stored.Value) : null;
        return ReceiptFor(bidder, entry, stored.Value, secret);
    }

    private Result<OwnEntry> Write(RoundWriter writer, BidCommand command, Envelope? envelope)
    {
        var digest = writer.DigestOf(command.Bidder, command.IdempotencyKey);
        if (writer.IndexOf(digest) is { } earlier)
        {
            return OwnEntry.Of(writer, command.Bidder, earlier);
        }

        if (live.Services.Journal.IsFull)
        {
            return Refusals.Busy;
        }

        // Once bidding has ended, that is the better reason to give.
        var round = writer.State;
        var mayHaveChanged = round.Phase == RoundStatus.Open && command.Seen is not null;
        if (mayHaveChanged && RoundRules.RefuseIfChanged(round, command.Bidder, command.Seen!.Value) is { } changed)
        {
            return changed;
        }

        if (round.Phase == RoundStatus.Open && command.IsOvertaken)
        {
            return Overtaken;
        }

        if (TimeOf(command, round) is not { } at)
        {
            return TakingLastBids;
        }

        return command switch
        {
            PlaceBid bid => WriteBid(writer, bid, digest, at),
            PlaceEnvelope bid => WriteEnvelope(writer, bid, envelope!, digest, at),
            WithdrawBid withdrawal => WriteWithdrawal(writer, withdrawal, digest, at),
            _ => throw new InvalidOperationException($"No entry follows from {command.GetType().Name}."),
        };
    }

    /// <summary>Past the deadline of a round that has yet to close, it is the time of arrival, or null if that is late.</summary>
    private DateTimeOffset? TimeOf(BidCommand command, RoundState round)
    {
        var now = live.Now;
        if (!RoundRules.IsOverdue(round, now))
        {
            return now;
        }

        return command.ArrivedAt < round.Terms.ClosesAt ? command.ArrivedAt : null;
    }

    private static Result<OwnEntry> WriteBid(RoundWriter writer, PlaceBid command, byte[]? digest, DateTimeOffset at)
    {
        var secret = BidSecret.Of(command.Amount);
        var request = command.Key?.Mark(digest) ?? digest;
        var offer = new Bid(command.Bidder, command.Amount) { Capacity = command.Capacity };
        var placed = RoundRules.Bid(writer.State, offer, secret.Commit(), at);
        return placed.Map(bid => new OwnEntry(
            writer,
            bid.Index,
            Written: writer.Append(bid, secret, request),
            Secret: secret
        ));
    }

    private Result<OwnEntry> WriteEnvelope(
        RoundWriter writer,
        PlaceEnvelope command,
        Envelope envelope,
        byte[]? digest,
        DateTimeOffset at
    )
    {
        if (writer.State.Terms.Trustees is not { } terms)
        {
            return TrusteeRules.NoTrustees(live.Id);
        }

        var length = Envelope.LengthFor(terms.Ids.Count);
        if (envelope.Bytes.Length != length)
        {
            return Refusal.BadInput(
                $"An envelope of round '{live.Id}' has {length} bytes, not {envelope.Bytes.Length}."
            );
        }

        var placed = TrusteeRules.Bid(
            writer.State,
            command.Bidder,
            envelope.Commitment,
            envelope.Hash,
            command.Capacity,
            at
        );
        return placed.Map(bid => new OwnEntry(writer, bid.Index, Written: writer.Append(bid, envelope, digest)));
    }

    private static Result<OwnEntry> WriteWithdrawal(
        RoundWriter writer,
        WithdrawBid command,
        byte[]? digest,
        DateTimeOffset at
    )
    {
        var withdrawn = command.EvenIfNone
            ? RoundRules.WithdrawEvenIfNone(writer.State, command.Bidder, at)
            : RoundRules.Withdraw(writer.State, command.Bidder, at);
        return withdrawn.Map(entry => new OwnEntry(
            writer,
            entry.Index,
            Written: writer.Append(entry, request: digest)
        ));
    }

    /// <summary>The first receipt of a request that came again.</summary>
    private async Task<Result<ReceiptDraft>> RepeatAsync(BidCommand command, Envelope? envelope, OwnEntry entry)
    {
        var stored = await ReadBackAsync(entry);
        if (stored.Refused)
        {
            return stored.Refusal;
        }

        if (EntryText.Read(stored.Value.Entry) is not BidPlaced bid)
        {
            return command is WithdrawBid ? ReceiptFor(command.Bidder, entry, stored.Value, null) : KeyReused;
        }

        if (bid.Capacity != command.Capacity)
        {
            return KeyReused;
        }

        if (bid.Envelope is { } hash)
        {
            return envelope?.Hash == hash ? ReceiptFor(command.Bidder, entry, stored.Value, null) : KeyReused;
        }

        if (command is not PlaceBid repeat)
        {
            return KeyReused;
        }

        // Before the amounts are compared, or a new key could find the amount by guessing.
        if (!MaySee(repeat.Key, entry, bid, stored.Value))
        {
            return KeyReusedAfterReplacement;
        }

        var secret = entry.Writer.SecretOf(bid, stored.Value);
        var isSameAmount = Exact.Parse(secret.Amount) == repeat.Amount;
        return isSameAmount ? ReceiptFor(command.Bidder, entry, stored.Value, secret) : KeyReused;
    }

    private static ReceiptDraft ReceiptFor(string bidder, OwnEntry entry, StoredEvent stored, BidSecret? secret) =>
        entry.Writer.DraftReceipt(bidder, entry.Index, stored, secret);

    private async Task<Result<StoredEvent>> ReadBackAsync(OwnEntry entry) =>
        (await live.ReadBackAsync(entry.Writer, entry.Index, 1)).Map(rows => rows[0]);

    /// <summary>A bidder's entry in a round's log.</summary>
    /// <param name="IsOpened">Whether the round's settlement opened the bid there.</param>
    /// <param name="Written">Its event, if this call wrote it.</param>
    /// <param name="Secret">The amount and salt of a bid that this call wrote.</param>
    private sealed record OwnEntry(
        RoundWriter Writer,
        int Index,
        bool IsOpened = false,
        StoredEvent? Written = null,
        BidSecret? Secret = null
    )
    {
        // Judged with the decision, since a settlement that joins the writer later may never be stored.
        public static OwnEntry Of(RoundWriter writer, string bidder, int index)
        {
            var isStanding = writer.State.StandingBidOf(bidder)?.Index == index;
            return new(writer, index, isStanding && writer.State.Phase == RoundStatus.Settled);
        }
    }
}
