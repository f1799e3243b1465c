using System.Globalization;
using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;

namespace AuctionPlatform.Grains.Rounds;

// This part holds bids, withdrawals, and the reading back of entries.
internal sealed partial class LiveRound
{
    private static readonly Refusal KeyReused = ErrorCodes.IdempotencyKeyReused.Refuse(
        "This Idempotency-Key was already used in this round, for another amount or action."
    );

    public Task<Result<Receipt>> BidAsync(Bid bid, string? idempotencyKey)
    {
        var secret = SealedBid.Of(bid.Amount);
        return WriteAsync(bid.Bidder, idempotencyKey, secret, round =>
            RoundRules.Bid(round, bid, secret.Commit(), Now).Map<Entry>(entry => entry)
        );
    }

    public Task<Result<Receipt>> WithdrawAsync(string bidder, string? idempotencyKey) =>
        WriteAsync(bidder, idempotencyKey, null, round =>
            RoundRules.Withdraw(round, bidder, Now).Map<Entry>(entry => entry)
        );

    public async Task<Result<Receipt>> StandingBidAsync(string bidder)
    {
        var found = await RunAsync<Place>(
            bidder,
            session =>
                session.State.StandingBidOf(bidder) is { } bid
                    ? new Place(session, bid.Index)
                    : RoundRules.NoStandingBid(session.State),
            mustBeCurrent: true
        );
        return found.Refused ? found.Refusal : await EarlierReceiptAsync(bidder, found.Value);
    }

    public async Task<Result<Page<LoggedEntry>>> EntriesAsync(int first, int limit)
    {
        var found = await RunAsync<Place>(null, session => new Place(session, session.State.Size));
        if (found.Refused)
        {
            return found.Refusal;
        }

        var (session, size, _) = found.Value;
        return await ReadBackAsync(session, first, Math.Clamp(size - first, 0, limit), rows =>
            PageOf(rows, first, size)
        );
    }

    private static Page<LoggedEntry> PageOf(IReadOnlyList<StoredEvent> rows, int first, int size)
    {
        var bytes = 0L;
        var items = rows.TakeWhile(
                (stored, place) => (bytes += stored.Entry.Length) <= Capacity.PageBytes || place == 0
            )
            .Select((stored, place) => new LoggedEntry(first + place, Encoding.UTF8.GetString(stored.Entry)))
            .ToList();
        return new(items, first + items.Count < size ? items[^1].Index.ToString(CultureInfo.InvariantCulture) : null);
    }

    private async Task<Result<Receipt>> WriteAsync(
        string bidder,
        string? idempotencyKey,
        SealedBid? secret,
        Func<RoundState, Result<Entry>> decide
    )
    {
        // A second activation must not tell a bidder that it has no bid to withdraw, when the first has just taken one.
        var written = await RunAsync(bidder, Write, mustBeCurrent: secret is null);
        if (written.Refused)
        {
            return written.Refusal;
        }

        if (written.Value is (var writer, var index, { } stored))
        {
            return writer.ReceiptFor(services.Signer, bidder, index, stored, secret);
        }

        var first = await EarlierReceiptAsync(bidder, written.Value);
        return first.Refused || first.Value.Amount == secret?.Amount ? first : KeyReused;

        Result<Place> Write(RoundSession session)
        {
            var request = session.DigestOf(bidder, idempotencyKey);
            if (session.IndexOf(request) is { } earlier)
            {
                return new Place(session, earlier);
            }

            var decided = services.Journal.IsFull ? Refusals.Busy : decide(session.State);
            return decided.Refused
                ? decided.Refusal
                : new Place(session, decided.Value.Index, session.Append(decided.Value, secret, request));
        }
    }

    private Task<Result<Receipt>> EarlierReceiptAsync(string bidder, Place place) =>
        ReadBackAsync(place.Session, place.Index, 1, rows =>
            place.Session.ReceiptFor(services.Signer, bidder, place.Index, rows[0], place.Session.SecretOf(rows[0]))
        );

    // Memory holds only the hashes of past entries. Their text comes from the database, and the hashes vouch for it.
    private async Task<Result<T>> ReadBackAsync<T>(
        RoundSession session,
        int first,
        int count,
        Func<IReadOnlyList<StoredEvent>, T> use
    )
        where T : class
    {
        try
        {
            var rows = count == 0 ? [] : await services.Store.ReadAsync(session.Appender.Stream, first, count);
            session.Vouch(rows, first, count);
            return use(rows);
        }
        catch (Exception failure) when (services.Archive.Explain(id, failure) is { } refusal)
        {
            return refusal;
        }
    }

    /// <summary>A committed index of a session's log, with its event if this call wrote it.</summary>
    private sealed record Place(RoundSession Session, int Index, StoredEvent? Written = null);
}
