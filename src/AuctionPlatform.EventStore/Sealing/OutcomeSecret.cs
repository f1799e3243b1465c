using System.Text.Json;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Sealing;

/// <summary>What a settlement's commitments hide. It is complete, so a statement needs no other event.</summary>
/// <param name="Salts">The salts of the payments in rank order, end to end.</param>
public sealed record OutcomeSecret(Outcome Outcome, byte[] Salts, Direction Direction, string? Currency)
{
    private const string Owner = "";

    public BillingBasis? Billing { get; init; }

    public string? Reoffers { get; init; }

    public static OutcomeSecret Of(Outcome outcome, RoundTerms terms, SaltSeed seed) =>
        new(outcome, seed.OfPayments(outcome.Awards.Count), terms.Direction, terms.Currency)
        {
            Billing = terms.Billing,
            Reoffers = terms.Reoffers,
        };

    public static OutcomeSecret Open(StreamCipher cipher, int index, StoredEvent stored) =>
        JsonSerializer.Deserialize<OutcomeSecret>(cipher.Open(index, Owner, stored.Secret), AuctionJson.Options)!;

    public IReadOnlyList<SettledAward> Commit() =>
        [
            .. Outcome.Awards.Select(
                (award, place) => new SettledAward(award.Bidder, Commitment.Compute(SaltAt(place), $"{award.Payment}"))
            ),
        ];

    public IEnumerable<PaymentOpening> Openings() =>
        Outcome.Awards.Select(
            (award, place) =>
                new PaymentOpening(award.Bidder, $"{award.Payment}", Convert.ToBase64String(SaltAt(place)))
        );

    public byte[] Seal(StreamCipher cipher, int index) =>
        cipher.Seal(index, Owner, JsonSerializer.SerializeToUtf8Bytes(this, AuctionJson.Options));

    private ReadOnlySpan<byte> SaltAt(int place) => Salts.AsSpan(place * Commitment.SaltBytes, Commitment.SaltBytes);
}
