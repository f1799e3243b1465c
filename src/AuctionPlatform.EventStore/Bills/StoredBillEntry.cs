using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Bills;

/// <summary>
/// An entry of a bill with its figures. Its sealed part is the salt, the entry's hash and the figures' text. The hash
/// lets one row be trusted by itself, with no need of the tags before it.
/// </summary>
public sealed record StoredBillEntry(BillEntry Entry, BillFigures Figures)
{
    private const int FiguresStart = Commitment.SaltBytes + SHA256.HashSizeInBytes;

    public BillLine Line => BillLine.Of(Entry, Figures);

    /// <exception cref="DamagedStreamException">The row was changed.</exception>
    public static StoredBillEntry Open(StreamCipher cipher, string bidder, int index, StoredEvent stored)
    {
        var plain = Unseal(cipher, bidder, index, stored);
        return new(
            JsonSerializer.Deserialize<BillEntry>(stored.Entry, AuctionJson.Tolerant)!,
            JsonSerializer.Deserialize<BillFigures>(plain.AsSpan(FiguresStart), AuctionJson.Tolerant)!
        );
    }

    /// <summary>The exact texts, for an audit.</summary>
    internal static OpenedBillEntry Export(StreamCipher cipher, string bidder, int index, StoredEvent stored)
    {
        var plain = Unseal(cipher, bidder, index, stored);
        return new(
            Encoding.UTF8.GetString(stored.Entry),
            Encoding.UTF8.GetString(plain.AsSpan(FiguresStart)),
            Convert.ToBase64String(plain.AsSpan(..Commitment.SaltBytes))
        );
    }

    /// <summary>Commits to the figures, links the entry to the one before it, and seals it. It has no tag yet.</summary>
    internal BillEntered Seal(StreamCipher cipher, string? previous)
    {
        var salt = RandomNumberGenerator.GetBytes(Commitment.SaltBytes);
        var figures = JsonSerializer.Serialize(Figures, AuctionJson.Options);
        var linked = Entry with { Previous = previous, Commitment = Commitment.Compute(salt, figures) };
        var text = JsonSerializer.SerializeToUtf8Bytes(linked, AuctionJson.Options);
        byte[] plain = [.. salt, .. SHA256.HashData(text), .. Encoding.UTF8.GetBytes(figures)];
        return new() { Entry = text, Secret = cipher.Seal(Entry.Index, Entry.Bidder, plain) };
    }

    private static byte[] Unseal(StreamCipher cipher, string bidder, int index, StoredEvent stored)
    {
        var plain = cipher.Open(index, bidder, stored.Secret);
        return plain.AsSpan(Commitment.SaltBytes..FiguresStart).SequenceEqual(SHA256.HashData(stored.Entry))
            ? plain
            : throw new DamagedStreamException($"entry {index} is not the one that was written");
    }
}
