using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Client;

public sealed partial class AuctionClient
{
    private const int RememberedRounds = 1_000;
    private const int SecretBytes = 32;

    // Whether a round has trustees, and who they are, never changes. Null stands for a plain round.
    private readonly ConcurrentDictionary<string, Sealing?> _sealings = [];
    private readonly byte[] _sealingSecret = RandomNumberGenerator.GetBytes(SecretBytes);

    /// <summary>
    /// As a bidder, the trustees to whom its bid would be sealed, or null if the node says there are none.
    /// </summary>
    /// <exception cref="VerificationException">What the node sent is not this round's first entry.</exception>
    public async Task<TrusteePanel?> GetTrusteePanelAsync(string round, CancellationToken cancel = default) =>
        (await SealingOfAsync(round, cancel).ConfigureAwait(false))?.Panel;

    /// <summary>
    /// Seals a bid on this machine and places it. Unlike <see cref="BidAsync"/> it never sends a plain amount,
    /// whatever the node says of the round. Keep the receipt: only it has the amount and the seed.
    /// </summary>
    /// <exception cref="VerificationException">
    /// The round has no trustees, or not the given ones, or the receipt is wrong.
    /// </exception>
    public async Task<Receipt> BidSealedAsync(
        string round,
        Exact amount,
        SealingOptions? options = null,
        CancellationToken cancel = default
    )
    {
        var (bidder, panel) = await SealingOfAsync(round, cancel).ConfigureAwait(false)
            ?? throw new VerificationException($"Round '{round}' has no trustees, so the bid was not sent.");
        if (options?.Trustees is { } trusted)
        {
            RequireTrusted(panel, trusted);
        }

        if (RefuseToSeal(panel, amount) is { } refusal)
        {
            var status = (HttpStatusCode)refusal.Kind;
            throw new AuctionApiException(new("about:blank", $"{status}", (int)status, refusal.Message, refusal.Code));
        }

        var idempotencyKey = options?.IdempotencyKey ?? NewKey();
        var seed = SeedOf(options?.Secret ?? _sealingSecret, panel, $"{bidder}\n{amount}\n{idempotencyKey}");
        var bid = panel.Seal(bidder, amount, seed);
        var path = Round(round, "sealed-bids") + Query(("seen", options?.Seen));
        var receipt = await _transport
            .CallAsync<Receipt>(HttpMethod.Post, path, new NewSealedBid($"{bid.Envelope}"), idempotencyKey, cancel)
            .ConfigureAwait(false);
        return bid.Complete(receipt, round, bidder);
    }

    private static void RequireTrusted(TrusteePanel panel, IReadOnlyCollection<TrusteeKey> trusted)
    {
        try
        {
            panel.RequireAmong(trusted);
        }
        catch (VerificationException untrusted)
        {
            throw new VerificationException($"The bid was not sent. {untrusted.Message}", untrusted);
        }
    }

    // The node cannot judge a sealed amount. And terms whose deadline has passed could be opened at once.
    private static Refusal? RefuseToSeal(TrusteePanel panel, Exact amount)
    {
        try
        {
            Validation.CheckNumber(amount, "The amount");
        }
        catch (InvalidAuctionException invalid)
        {
            return Refusal.BadInput(invalid.Message);
        }

        var terms = panel.Opened.Terms;
        if (terms.ClosesAt is { } closesAt && closesAt <= DateTimeOffset.UtcNow)
        {
            return ErrorCodes.RoundClosed.Refuse(
                $"Round '{panel.Opened.Round}' is closed: by this machine's clock "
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
        Exact amount,
        int? seen,
        string? idempotencyKey,
        CancellationToken cancel
    )
    {
        if (await SealingOfAsync(round, cancel).ConfigureAwait(false) is not null)
        {
            var options = new SealingOptions { Seen = seen, IdempotencyKey = idempotencyKey };
            return await BidSealedAsync(round, amount, options, cancel).ConfigureAwait(false);
        }

        var path = Round(round, "bids") + Query(("seen", seen));
        return await _transport
            .CallAsync<Receipt>(HttpMethod.Post, path, new NewBid(amount), idempotencyKey ?? NewKey(), cancel)
            .ConfigureAwait(false);
    }

    /// <summary>Asks first, since sending an amount to find out would already give it away.</summary>
    private async Task<Sealing?> SealingOfAsync(string round, CancellationToken cancel)
    {
        if (_sealings.TryGetValue(round, out var known))
        {
            return known;
        }

        SealingTerms terms;
        try
        {
            terms = await GetAsync<SealingTerms>(Round(round, "sealing"), cancel).ConfigureAwait(false);
        }
        catch (AuctionApiException refusal) when (refusal.Problem.Code == ErrorCodes.RouteNotFound.Name)
        {
            // A node of release 1.0.0, where no round has trustees.
            return null;
        }

        var sealing = terms.Opened is null ? null : new Sealing(terms.Bidder, TrusteePanel.Of(terms.Opened));
        if (sealing is not null && sealing.Panel.Opened.Round != round)
        {
            throw new VerificationException($"Asked for round '{round}', the node sent the terms of another.");
        }

        if (_sealings.Count >= RememberedRounds)
        {
            _sealings.Clear();
        }

        _sealings[round] = sealing;
        return sealing;
    }

    private sealed record Sealing(string Bidder, TrusteePanel Panel);
}
