using System.Buffers.Binary;
using System.Security.Cryptography;
using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.EventStore.Sealing;

/// <summary>
/// One secret from which many salts follow, so that a packed round need store only it. Salt n is the SHA-256
/// of the seed and n, so an opened salt shows nothing of the others. Stored rounds rest on that formula for ever.
/// </summary>
public sealed class SaltSeed(byte[] bytes)
{
    public const int Length = 32;

    internal byte[] Bytes => bytes;

    public static SaltSeed New() => new(RandomNumberGenerator.GetBytes(Length));

    /// <summary>The salt of the bid at this index of the log.</summary>
    public byte[] OfBid(int index)
    {
        var salt = new byte[Commitment.SaltBytes];
        Derive(index, salt);
        return salt;
    }

    /// <summary>The salts of so many payments, end to end. Each has the number of its rank, negated.</summary>
    public byte[] OfPayments(int count)
    {
        var salts = new byte[count * Commitment.SaltBytes];
        for (var place = 0; place < count; place++)
        {
            Derive(-(place + 1), salts.AsSpan(place * Commitment.SaltBytes, Commitment.SaltBytes));
        }

        return salts;
    }

    private void Derive(int number, Span<byte> salt)
    {
        Span<byte> suffix = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(suffix, number);
        QuickSha256.Hash(bytes, suffix, salt);
    }
}
