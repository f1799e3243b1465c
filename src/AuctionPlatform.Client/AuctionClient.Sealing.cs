using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Client;

public sealed partial class AuctionClient
{
    private const int RememberedRounds = 1_000;
    private const int SecretBytes = 32;

    // Terms that can never change, for rounds with trustees. Null stands for a plain round.
    private readonly ConcurrentDictionary<string, VerifiedTerms?> _sealedTerms = [];
    private readonly byte[] _sealingSecret = RandomNumberGenerator.GetBytes(SecretBytes);

    /// <summary>
    /// As a bidder, the trustees to whom its bid would be sealed, or null if the node says there are none.
    /// </summary>
    /// <exception cref="VerificationException">What the node sent is not this round's first entry.</exception>
    public async Task<TrusteePanel?> GetTrusteePanelAsync(string round, CancellationToken cancel = default) =>
        (await SealedTermsAsync(round, cancel).ConfigureAwait(false))?.Panel;

    /// <summary>
    /// Seals a bid on this machine and places it. Unlike <see cref="BidAsync"/> it never sends a plain amount,
    /// whatever the node says of the round. Keep the receipt: only it has the amount and the seed.
    /// </summary>
    /// <exception cref="VerificationException">
    /// The round has no trustees, its terms are not as the options ask, or the receipt is wrong.
    /// </exception>
    public async Task<Receipt> BidSealedAsync(
        string round,
        Exact amount,
        SealingOptions? options = null,
        CancellationToken cancel = default
    )
    {
        var terms = await SealedTermsAsync(round, cancel).ConfigureAwait(false)
            ?? throw new VerificationException($"Round '{round}' has no trustees, so the bid was not sent.");
        return await BidOnAsync(terms, amount, options, cancel).ConfigureAwait(false);
    }

    /// <summary>
    /// Bids on terms that you have read with <see cref="GetTermsAsync"/>: sealed to them if they name trustees, and
    /// otherwise with the plain amount.
    /// </summary>
    /// <exception cref="VerificationException">The terms are not as the options ask, or the receipt is wrong.</exception>
    public async Task<Receipt> BidOnAsync(
        VerifiedTerms terms,
        Exact amount,
        SealingOptions? options = null,
        CancellationToken cancel = default
    )
    {
        options ??= new();
        options.Check(terms);
        var expected = new Expected(terms.Opened.Round, typeof(BidPlaced))
        {
            FirstNewIndex = options.IdempotencyKey is null ? terms.Size : null,
            Capacity = options.Capacity,
        };
        if (terms.Panel is not null)
        {
            return await SendSealedAsync(terms, amount, options, expected, cancel).ConfigureAwait(false);
        }

        var seen = options.Seen ?? terms.Size - 1;
        return await SendPlainAsync(expected, amount, seen, options.IdempotencyKey, cancel).ConfigureAwait(false);
    }

    // The node cannot judge a sealed amount. And terms whose deadline has passed could be opened at once.
    private static Refusal? RefuseToSeal(VerifiedTerms verified, Exact amount)
    {
        try
        {
            Validation.CheckNumber(amount, "The amount");
        }
        catch (InvalidAuctionException invalid)
        {
            return Refusal.BadInput(invalid.Message);
        }

        if (verified.Panel!.Unapproved is [_, ..] missing)
        {
            return ApprovalRules.NotApproved(verified.Opened.Round, missing);
        }

        var terms = verified.Terms;
        if (terms.ClosesAt is { } closesAt && closesAt <= DateTimeOffset.UtcNow)
        {
            return ErrorCodes.RoundClosed.Refuse(
                $"Round '{verified.Opened.Round}' is closed: by this machine's clock "
                    + $"its deadline, {closesAt.UtcDateTime:u}, has passed."
            );
        }

        return Auctioneer.MissesReserve(terms, amount) is { } reason ? ErrorCodes.MissesReserve.Refuse(reason) : null;
    }

    // Equal for a repeat of the same request, and unrelated for any other.
    private static byte[] SeedOf(ReadOnlyMemory<byte> secret, TrusteePanel panel, string request)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(secret.Length, SecretBytes, nameof(SealingOptions.Secret));
        return HMACSHA256.HashData(secret.Span, [.. panel.OpenedHash.Span, .. Encoding.UTF8.GetBytes(request)]);
    }

    private async Task<Receipt> PlaceAsync(
        string round,
        NewBid bid,
        int? seen,
        string? idempotencyKey,
        CancellationToken cancel
    )
    {
        if (await SealedTermsAsync(round, cancel).ConfigureAwait(false) is { } terms)
        {
            var options = new SealingOptions
            {
                Seen = seen,
                IdempotencyKey = idempotencyKey,
                Capacity = bid.Capacity,
            };
            return await BidOnAsync(terms, bid.Amount, options, cancel).ConfigureAwait(false);
        }

        var expected = new Expected(round, typeof(BidPlaced)) { Capacity = bid.Capacity };
        return await SendPlainAsync(expected, bid.Amount, seen, idempotencyKey, cancel).ConfigureAwait(false);
    }

    private Task<Receipt> SendPlainAsync(
        Expected expected,
        Exact amount,
        int? seen,
        string? idempotencyKey,
        CancellationToken cancel
    )
    {
        var path = Round(expected.Round, "bids") + Query(("seen", seen));
        var body = new NewBid(amount) { Capacity = expected.Capacity };
        return ReceiveAsync(
            expected with
            {
                Amount = amount,
            },
            () => _transport.CallAsync<Receipt>(HttpMethod.Post, path, body, idempotencyKey ?? NewKey(), cancel),
            cancel
        );
    }

    private async Task<Receipt> SendSealedAsync(
        VerifiedTerms terms,
        Exact amount,
        SealingOptions options,
        Expected expected,
        CancellationToken cancel
    )
    {
        if (RefuseToSeal(terms, amount) is { } refusal)
        {
            var status = (HttpStatusCode)refusal.Kind;
            throw new AuctionApiException(new("about:blank", $"{status}", (int)status, refusal.Message, refusal.Code));
        }

        var bidder = await OwnIdAsync(expected.Round, cancel).ConfigureAwait(false);
        var idempotencyKey = options.IdempotencyKey ?? NewKey();
        var seed = SeedOf(options.Secret ?? _sealingSecret, terms.Panel!, $"{bidder}\n{amount}\n{idempotencyKey}");
        var bid = terms.Panel!.Seal(bidder, amount, seed);
        var path = Round(expected.Round, "sealed-bids") + Query(("seen", options.Seen));
        var body = new NewSealedBid($"{bid.Envelope}") { Capacity = expected.Capacity };
        var receipt = await ReceiveAsync(
                expected,
                () => _transport.CallAsync<Receipt>(HttpMethod.Post, path, body, idempotencyKey, cancel),
                cancel
            )
            .ConfigureAwait(false);
        return bid.Complete(receipt, expected.Round, bidder);
    }

    // Only a client whose key a handler adds, out of its sight, has to take the node's word.
    private async Task<string> OwnIdAsync(string round, CancellationToken cancel) =>
        _transport.Bidder
        ?? (await GetAsync<SealingTerms>(Round(round, "sealing"), cancel).ConfigureAwait(false)).Bidder;

    /// <summary>
    /// The terms of a round with trustees, or null. It asks first, since sending an amount to find out would already
    /// give it away.
    /// </summary>
    private async Task<VerifiedTerms?> SealedTermsAsync(string round, CancellationToken cancel)
    {
        if (_sealedTerms.TryGetValue(round, out var terms))
        {
            return terms;
        }

        if ((await SealingTermsAsync(round, cancel).ConfigureAwait(false))?.Opened is { } opened)
        {
            terms = await GetTermsAsync(round, cancel: cancel).ConfigureAwait(false)
                ?? VerifiedTerms.OfFirstEntry(opened, round);
            _ = terms.Panel ?? throw new VerificationException($"The signed terms of '{round}' name no trustees.");
        }

        // Approvals and amendments are still to come.
        if (terms?.Panel?.Terms.RoundKeys == true)
        {
            return terms;
        }

        if (_sealedTerms.Count >= RememberedRounds)
        {
            _sealedTerms.Clear();
        }

        _sealedTerms[round] = terms;
        return terms;
    }
}
