using System.Security.Cryptography;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Audit;

/// <summary>
/// A bid as the node gets it in a round with trustees: the commitment, the encrypted amount, and for each trustee its
/// share under HPKE and that share's hash. Any bytes of the right length are an envelope; only opening it tells more.
/// </summary>
public sealed class Envelope
{
    internal const int SeedBytes = 32;
    internal const int PaddedAmountBytes = 36;
    internal const int TagBytes = 16;

    private const int HashBytes = SHA256.HashSizeInBytes;
    private const int HeadBytes = HashBytes + PaddedAmountBytes + TagBytes;
    private const int BoxBytes = Hpke.Overhead + SeedBytes;
    private const int PartBytes = BoxBytes + HashBytes;

    private readonly byte[] _bytes;

    /// <summary>Wraps the bytes of an envelope, which the caller must not change afterwards.</summary>
    public Envelope(byte[] bytes) => _bytes = bytes;

    /// <summary>The envelope as it is stored.</summary>
    public ReadOnlySpan<byte> Bytes => _bytes;

    /// <summary>The commitment to the amount, which the bid's entry repeats.</summary>
    public string Commitment => Convert.ToBase64String(_bytes, 0, HashBytes);

    /// <summary>The SHA-256 of the whole envelope, which the bid's entry holds.</summary>
    public string Hash => Convert.ToBase64String(SHA256.HashData(_bytes));

    internal ReadOnlySpan<byte> EncryptedAmount => _bytes.AsSpan(HashBytes..HeadBytes);

    /// <summary>The length of every envelope for so many trustees.</summary>
    public static int LengthFor(int trustees) => HeadBytes + (trustees * PartBytes);

    /// <summary>The envelope in this base64 text, or null if it is too short for any round.</summary>
    public static Envelope? Read(string base64) =>
        StrictBase64.Decode(base64) is { } bytes && bytes.Length >= LengthFor(1) ? new(bytes) : null;

    /// <summary>The envelope in base64.</summary>
    public override string ToString() => Convert.ToBase64String(_bytes);

    internal bool IsThatOf(BidPlaced bid) => Hash == bid.Envelope && Commitment == bid.Commitment;

    internal ReadOnlySpan<byte> Box(int seat) => _bytes.AsSpan(LengthFor(seat), BoxBytes);

    internal ReadOnlySpan<byte> ShareHash(int seat) => _bytes.AsSpan(LengthFor(seat) + BoxBytes, HashBytes);
}
