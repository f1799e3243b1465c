using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// Makes and opens the envelopes of one bidder in one round. An envelope is a function of its seed and amount, so
/// whoever learns the seed can seal again and compare every byte. That is why no two sets of shares open one
/// envelope to different amounts.
/// </summary>
internal sealed class Sealer(TrusteePanel panel, string bidder)
{
    private const int AmountKeyBytes = 16;
    private const int CoefficientsStart = Commitment.SaltBytes + AmountKeyBytes;

    // Each key encrypts one amount, so one nonce serves.
    private static readonly byte[] Nonce = new byte[12];

    private readonly byte[] _binding = SHA256.HashData([
        .. LabelOf(panel),
        .. panel.OpenedHash.Span,
        .. Encoding.UTF8.GetBytes(bidder),
    ]);

    private int EphemeralsStart => CoefficientsStart + ((panel.Threshold - 1) * Envelope.SeedBytes);

    /// <summary>Whether the text is an amount that a round takes, in its one spelling.</summary>
    public static bool IsAmount(string text)
    {
        if (!Exact.TryParse(text, out var amount) || amount.ToString() != text)
        {
            return false;
        }

        try
        {
            Validation.CheckNumber(amount, "The amount");
            return true;
        }
        catch (InvalidAuctionException)
        {
            return false;
        }
    }

    public SealedAmount Seal(string amount, byte[] seed)
    {
        var derived = Derive(seed);
        var salt = derived[..Commitment.SaltBytes];
        var bytes = new List<byte>(Envelope.LengthFor(panel.Keys.Count));
        bytes.AddRange(Convert.FromBase64String(Commitment.Compute(salt, amount)));
        bytes.AddRange(Encrypt(amount, derived));
        for (var seat = 0; seat < panel.Keys.Count; seat++)
        {
            var share = Shamir.Share(seed, derived.AsSpan(CoefficientsStart..EphemeralsStart), PointOf(seat));
            var ephemeral = derived.AsSpan(EphemeralsStart + (seat * Hpke.KeyBytes), Hpke.KeyBytes);
            bytes.AddRange(Hpke.Seal(panel.RecipientAt(seat), ephemeral, Info(seat), share));
            bytes.AddRange(HashOf(seat, share));
        }

        return new(new([.. bytes]), amount, Convert.ToBase64String(salt), Convert.ToBase64String(seed));
    }

    /// <summary>A trustee's share, or null if it does not decrypt or does not match its hash.</summary>
    public byte[]? ShareOf(Envelope envelope, int seat, NSec.Cryptography.Key key) =>
        Hpke.Open(key, Info(seat), envelope.Box(seat)) is { } share && Matches(envelope, seat, share) ? share : null;

    public bool Matches(Envelope envelope, int seat, byte[] share) =>
        share.Length == Envelope.SeedBytes && envelope.ShareHash(seat).SequenceEqual(HashOf(seat, share));

    /// <summary>Opens with a threshold of matching shares. Null means that no seed gives this envelope.</summary>
    public SealedAmount? Open(Envelope envelope, IEnumerable<(int Seat, byte[] Share)> shares)
    {
        var seed = Shamir.Combine([.. shares.Take(panel.Threshold).Select(held => (PointOf(held.Seat), held.Share))]);
        if (Decrypt(envelope, Derive(seed)) is not { } amount || !IsAmount(amount))
        {
            return null;
        }

        var again = Seal(amount, seed);
        return again.Envelope.Bytes.SequenceEqual(envelope.Bytes) ? again : null;
    }

    private static ReadOnlySpan<byte> LabelOf(TrusteePanel panel) =>
        panel.Terms.RoundKeys ? "auction-envelope/2"u8 : "auction-envelope/1"u8;

    private static byte PointOf(int seat) => (byte)(seat + 1);

    private static AesGcm AmountCipher(byte[] derived) =>
        new(derived.AsSpan(Commitment.SaltBytes, AmountKeyBytes), Envelope.TagBytes);

    private static byte[] Encrypt(string amount, byte[] derived)
    {
        var padded = new byte[Envelope.PaddedAmountBytes];
        Encoding.ASCII.GetBytes(amount, padded);
        var encrypted = new byte[padded.Length + Envelope.TagBytes];
        using var aes = AmountCipher(derived);
        aes.Encrypt(Nonce, padded, encrypted.AsSpan(..padded.Length), encrypted.AsSpan(padded.Length..));
        return encrypted;
    }

    private static string? Decrypt(Envelope envelope, byte[] derived)
    {
        var padded = new byte[Envelope.PaddedAmountBytes];
        using var aes = AmountCipher(derived);
        try
        {
            var encrypted = envelope.EncryptedAmount;
            aes.Decrypt(Nonce, encrypted[..padded.Length], encrypted[padded.Length..], padded);
            return Encoding.ASCII.GetString(padded).TrimEnd('\0');
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }

    /// <summary>The salt, the amount's key, the polynomial's coefficients and the ephemeral keys, end to end.</summary>
    private byte[] Derive(byte[] seed)
    {
        var derived = new byte[EphemeralsStart + (panel.Keys.Count * Hpke.KeyBytes)];
        HKDF.DeriveKey(HashAlgorithmName.SHA256, seed, derived, _binding, LabelOf(panel));
        return derived;
    }

    private byte[] Info(int seat) => [.. _binding, PointOf(seat)];

    private byte[] HashOf(int seat, byte[] share) => SHA256.HashData([.. Info(seat), .. share]);
}
