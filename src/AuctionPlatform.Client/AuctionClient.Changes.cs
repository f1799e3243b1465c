using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Client;

// This part holds amendments, and the bids and withdrawals that cannot undo a newer one.
public sealed partial class AuctionClient
{
    /// <summary>
    /// Corrects a round that is scheduled or open. New goods or a new reserve void every standing bid.
    /// </summary>
    public Task<RoundView> AmendAsync(string round, Amendment amendment, CancellationToken cancel = default) =>
        _transport.CallAsync<RoundView>(HttpMethod.Post, Round(round, "amend"), amendment, NewKey(), cancel);

    /// <summary>
    /// Bids, unless the caller's bid, the goods or the reserve changed meanwhile: that is the error <c>bid_changed</c>.
    /// </summary>
    /// <param name="round">The round's id.</param>
    /// <param name="amount">The price for one unit of weight.</param>
    /// <param name="seen">
    /// The last entry known to the caller: its latest receipt's index, or the round's entry count less 1.
    /// </param>
    /// <param name="idempotencyKey">Makes the call safe to repeat after your own restart too.</param>
    /// <param name="cancel">Stops the wait.</param>
    public Task<Receipt> BidIfUnchangedAsync(
        string round,
        Exact amount,
        int seen,
        string? idempotencyKey = null,
        CancellationToken cancel = default
    ) => PlaceAsync(round, new(amount), seen, idempotencyKey, cancel);

    /// <summary>Bids under the mechanism <c>capacity</c>. It replaces the whole of the caller's standing bid.</summary>
    /// <param name="round">The round's id.</param>
    /// <param name="amount">The price for one unit of weight.</param>
    /// <param name="capacity">The most weight that you take, or null for no limit. It is not sealed.</param>
    /// <param name="seen">If given, as for <see cref="BidIfUnchangedAsync"/>.</param>
    /// <param name="idempotencyKey">Makes the call safe to repeat after your own restart too.</param>
    /// <param name="cancel">Stops the wait.</param>
    public Task<Receipt> BidWithCapacityAsync(
        string round,
        Exact amount,
        Exact? capacity,
        int? seen = null,
        string? idempotencyKey = null,
        CancellationToken cancel = default
    ) => PlaceAsync(round, new(amount) { Capacity = capacity }, seen, idempotencyKey, cancel);

    /// <summary>Withdraws, on the same condition as <see cref="BidIfUnchangedAsync"/>.</summary>
    public Task<Receipt> WithdrawIfUnchangedAsync(
        string round,
        int seen,
        string? idempotencyKey = null,
        CancellationToken cancel = default
    ) => SendWithdrawalAsync(round, seen, idempotencyKey, cancel);

    /// <summary>
    /// The same, whether or not a bid stands. So it also stops an earlier bid that gave what it had seen, and is still on
    /// its way. A round with trustees and no round keys may refuse with <c>bid_not_found</c>.
    /// </summary>
    public Task<Receipt> WithdrawEvenIfNoneAsync(
        string round,
        int seen,
        string? idempotencyKey = null,
        CancellationToken cancel = default
    ) => SendWithdrawalAsync(round, seen, idempotencyKey, cancel, evenIfNone: true);

    private Task<Receipt> SendWithdrawalAsync(
        string round,
        int? seen,
        string? idempotencyKey,
        CancellationToken cancel,
        bool evenIfNone = false
    )
    {
        var path = Round(round, "bids/mine") + Query(("seen", seen), ("evenIfNone", evenIfNone ? "true" : null));
        return ReceiveAsync(
            new(round, typeof(Withdrawn)),
            () => _transport.CallAsync<Receipt>(HttpMethod.Delete, path, null, idempotencyKey ?? NewKey(), cancel),
            cancel
        );
    }
}
