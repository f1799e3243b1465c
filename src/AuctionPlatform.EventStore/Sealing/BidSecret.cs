using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Sealing;

/// <summary>What a bid's commitment hides: the amount's canonical text and the salt.</summary>
public sealed record BidSecret(string Amount, byte[] Salt)
{
    // Every amount is padded to the longest, so that a row's length says nothing.
    private const int PaddedBytes = Commitment.SaltBytes + Limits.IntegerDigits + 1 + Limits.DecimalPlaces;

    public static BidSecret Of(Exact amount) =>
        new(amount.ToString(), RandomNumberGenerator.GetBytes(Commitment.SaltBytes));

    public static BidSecret Open(StreamCipher cipher, BidPlaced bid, StoredEvent stored)
    {
        var plain = cipher.Open(bid.Index, bid.Bidder, stored.Secret);
        return new(
            Encoding.ASCII.GetString(plain.AsSpan(Commitment.SaltBytes).TrimEnd((byte)0)),
            plain[..Commitment.SaltBytes]
        );
    }

    public string Commit() => Commitment.Compute(Salt, Amount);

    public byte[] Seal(StreamCipher cipher, int index, string bidder)
    {
        Span<byte> plain = stackalloc byte[PaddedBytes];
        plain.Clear();
        Salt.CopyTo(plain);
        Encoding.ASCII.GetBytes(Amount, plain[Commitment.SaltBytes..]);
        return cipher.Seal(index, bidder, plain);
    }
}
