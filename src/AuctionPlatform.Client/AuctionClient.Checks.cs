using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Client;

// This part holds what the client checks of the node's word: the log's key, a round's terms, and receipts.
public sealed partial class AuctionClient
{
    private VerifierKey? _givenLogKey;
    private VerifierKey? _logKey;

    /// <summary>The id in this client's key, if that is a bidder's.</summary>
    public string? BidderId => _transport.Bidder;

    /// <summary>
    /// A client like this one that checks terms and receipts against a key which you know, or one that it has handed
    /// over to. Otherwise they are checked against the key that the node gives.
    /// </summary>
    public AuctionClient WithLogKey(VerifierKey key) => new(_transport) { _givenLogKey = key, _logKey = key };

    /// <summary>The entries that set a round's terms, now or after <paramref name="at"/> entries, unchecked.</summary>
    public Task<SignedTerms> GetSignedTermsAsync(string round, int? at = null, CancellationToken cancel = default) =>
        GetAsync<SignedTerms>(Round(round, "terms") + Query(("at", at)), cancel);

    /// <summary>
    /// A round's terms as its signed log has them, now or after <paramref name="at"/> entries. Null if the node is too
    /// old to give them.
    /// </summary>
    /// <exception cref="VerificationException">What the node sent fails a check.</exception>
    public async Task<VerifiedTerms?> GetTermsAsync(string round, int? at = null, CancellationToken cancel = default)
    {
        SignedTerms signed;
        try
        {
            signed = await GetSignedTermsAsync(round, at, cancel).ConfigureAwait(false);
        }
        catch (AuctionApiException refusal) when (IsFromOlderNode(refusal))
        {
            return await UnsignedTermsAsync(round, cancel).ConfigureAwait(false);
        }

        var key = await SignerOfAsync(signed.Checkpoint, cancel).ConfigureAwait(false);
        return VerifiedTerms.Verify(signed, key, round);
    }

    /// <summary>
    /// Checks that a bid entered a log with the terms that were read before it. Save the receipt first: if this
    /// fails, it is the evidence.
    /// </summary>
    /// <exception cref="VerificationException">The log has other terms.</exception>
    public async Task CheckEnteredOnAsync(VerifiedTerms terms, Receipt receipt, CancellationToken cancel = default)
    {
        if (terms.Size is null)
        {
            return;
        }

        var signed = await GetSignedTermsAsync(receipt.Round, receipt.Index + 1, cancel).ConfigureAwait(false);
        var key = await SignerOfAsync(signed.Checkpoint, cancel).ConfigureAwait(false);
        terms.RequireGovern(receipt, VerifiedTerms.Verify(signed, key, receipt.Round));
    }

    private static bool IsFromOlderNode(AuctionApiException refusal) =>
        refusal.Problem.Code == ErrorCodes.RouteNotFound.Name || refusal.Problem.Code == ErrorCodes.UpgradePending.Name;

    private async Task<VerifiedTerms?> UnsignedTermsAsync(string round, CancellationToken cancel)
    {
        if (_transport.Bidder is null)
        {
            return null;
        }

        var sealing = await SealingTermsAsync(round, cancel).ConfigureAwait(false);
        return sealing?.Opened is { } opened ? VerifiedTerms.OfFirstEntry(opened, round) : null;
    }

    /// <summary>Null from a node of release 1.0.0, where no round has trustees.</summary>
    private async Task<SealingTerms?> SealingTermsAsync(string round, CancellationToken cancel)
    {
        SealingTerms terms;
        try
        {
            terms = await GetAsync<SealingTerms>(Round(round, "sealing"), cancel).ConfigureAwait(false);
        }
        catch (AuctionApiException refusal) when (refusal.Problem.Code == ErrorCodes.RouteNotFound.Name)
        {
            return null;
        }

        return _transport.Bidder is { } own && own != terms.Bidder
            ? throw new VerificationException($"The node calls you '{terms.Bidder}', but your key is that of '{own}'.")
            : terms;
    }

    /// <summary>The key that must have signed a new note. The node is asked only if the last one did not.</summary>
    private async Task<VerifierKey> SignerOfAsync(string note, CancellationToken cancel) =>
        _logKey is { } known && known.IsNamedIn(note) ? known : await LearnLogKeyAsync(cancel).ConfigureAwait(false);

    private async Task<VerifierKey> LearnLogKeyAsync(CancellationToken cancel)
    {
        if (_givenLogKey is not null)
        {
            var history = await GetLogKeysAsync(cancel).ConfigureAwait(false);
            return _logKey = LogKeys.Follow(_logKey ?? _givenLogKey, history.Handovers).Current;
        }

        try
        {
            return _logKey = VerifierKey.Parse(await GetLogKeyAsync(cancel).ConfigureAwait(false));
        }
        catch (FormatException malformed)
        {
            throw new VerificationException($"The node's key is malformed. {malformed.Message}", malformed);
        }
    }

    private async Task<Receipt> ReceiveAsync(Expected expected, Func<Task<Receipt>> send, CancellationToken cancel)
    {
        // First, so that a node which goes away after it has taken a bid does not cost the bidder its receipt.
        _logKey ??= await LearnLogKeyAsync(cancel).ConfigureAwait(false);
        var receipt = await send().ConfigureAwait(false);
        try
        {
            var key = await SignerOfAsync(receipt.Checkpoint, cancel).ConfigureAwait(false);
            var entry = ReceiptVerifier.Open(receipt, key);
            return expected.ObjectionTo(receipt, entry, _transport.Bidder) is { } objection
                ? throw new VerificationException(objection)
                : receipt;
        }
        catch (VerificationException fault)
        {
            throw new VerificationException($"The node's receipt proves nothing. {fault.Message}", fault);
        }
    }

    /// <summary>What a receipt must be for.</summary>
    private sealed record Expected(string Round, Type Entry)
    {
        /// <summary>The amount, if it was sent as it is.</summary>
        public Exact? Amount { get; init; }

        /// <summary>The capacity that went with a bid. No envelope covers it, so only the receipt can.</summary>
        public Exact? Capacity { get; init; }

        /// <summary>Whether the receipt is that of an earlier request, whose capacity is not known here.</summary>
        public bool IsOfEarlierBid { get; init; }

        /// <summary>The size of the log before the request, unless that may be a repeat.</summary>
        public int? FirstNewIndex { get; init; }

        public string? ObjectionTo(Receipt receipt, Entry entry, string? bidder)
        {
            if (receipt.Round != Round || entry.GetType() != Entry || receipt.Index < FirstNewIndex)
            {
                return "It is that of another request.";
            }

            if (bidder is not null && receipt.Bidder != bidder)
            {
                return $"It is made out to '{receipt.Bidder}', but your key is that of '{bidder}'.";
            }

            if (receipt.Seed is not null)
            {
                return "It has a seed, which no node knows.";
            }

            if (!IsOfEarlierBid && entry is BidPlaced bid && bid.Capacity != Capacity)
            {
                return "Its capacity is not the one that was sent.";
            }

            return Amount is { } sent && receipt.Amount != $"{sent}" ? $"It is not for the amount of {sent}." : null;
        }
    }
}
