using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Series;

/// <summary>What a standing bid's commitment hides, and the hash of the key that placed it.</summary>
/// <param name="Padded">The amount's text, padded to the longest, so that a row's length says nothing.</param>
public sealed record StandingSecret(string Padded, byte[] Salt, string KeyHash)
{
    [JsonIgnore]
    public Exact Amount { get; } = Exact.Parse(Padded.TrimEnd());

    [JsonIgnore]
    public BidSecret Opening => new(Padded.TrimEnd(), Salt);

    public static StandingSecret Of(Exact amount, string keyHash)
    {
        var secret = BidSecret.Of(amount);
        return new(secret.Amount.PadRight(Limits.IntegerDigits + 1 + Limits.DecimalPlaces), secret.Salt, keyHash);
    }
}

/// <summary>A series after one of its entries, with the secret of each standing bid.</summary>
internal sealed record SealedSummary(SeriesSummary State, IReadOnlyDictionary<string, StandingSecret> Secrets);

/// <summary>The sealed part of an entry.</summary>
/// <param name="Hash">That of the entry's text. It lets one row be trusted by itself.</param>
/// <param name="Frontier">The right edge of the tree before the entry, which is all that its receipt needs.</param>
internal sealed record SeriesSecret(
    byte[] Hash,
    byte[] Frontier,
    StandingSecret? Bid = null,
    SealedSummary? Summary = null
);

/// <summary>An entry of a series' log, opened.</summary>
public sealed class StoredSeriesEntry
{
    private readonly byte[] _frontier;

    private StoredSeriesEntry(SeriesEntry entry, byte[] text, SeriesSecret secret)
    {
        Entry = entry;
        Text = text;
        Bid = secret.Bid;
        _frontier = secret.Frontier;
    }

    public SeriesEntry Entry { get; }

    public byte[] Text { get; }

    /// <summary>Null unless it is a bid.</summary>
    public StandingSecret? Bid { get; }

    /// <summary>The receipt of a bid or a withdrawal. Ed25519 is deterministic, so every copy is the same.</summary>
    public Receipt Sign(LogSigner signer, string bidder, bool showsAmount)
    {
        var name = Streams.OfSeries(Entry.Series);
        var opening = showsAmount ? Bid?.Opening : null;

        // The siblings on the way up from a tree's last leaf are the edge before it, smallest first.
        string[] proof =
        [
            .. _frontier.Chunk(SHA256.HashSizeInBytes).Reverse().Select(hash => Convert.ToBase64String(hash)),
        ];
        var checkpoint = signer.Sign(name, Entry.Index + 1, TreeAfter().Root());
        return new(
            name,
            bidder,
            Entry.Index,
            Encoding.UTF8.GetString(Text),
            checkpoint,
            proof,
            opening?.Amount,
            opening is null ? null : Convert.ToBase64String(opening.Salt)
        );
    }

    /// <summary>Whom its secret is sealed for, as a rotation of the master key finds it.</summary>
    internal static string OwnerOf(byte[] text) => EntryField.Text(text, "bidder"u8) ?? "";

    /// <exception cref="DamagedStreamException">The row was changed.</exception>
    internal static (StoredSeriesEntry Entry, SealedSummary? Summary) Open(
        StreamCipher cipher,
        int index,
        StoredEvent? stored
    )
    {
        var changed = $"entry {index} is not the one that was written";
        SeriesEntry entry;
        try
        {
            entry = SeriesEntry.Read(stored?.Entry);
        }
        catch (InvalidAuctionException unreadable)
        {
            throw new DamagedStreamException(changed, unreadable);
        }

        var plain = cipher.Open(index, OwnerOf(stored!.Entry), stored.Secret);
        var secret = JsonSerializer.Deserialize<SeriesSecret>(plain, AuctionJson.Tolerant)!;
        return secret.Hash.AsSpan().SequenceEqual(SHA256.HashData(stored.Entry))
            ? (new(entry, stored.Entry, secret), secret.Summary)
            : throw new DamagedStreamException(changed);
    }

    internal MerkleFrontier TreeAfter()
    {
        var tree = new MerkleFrontier(Entry.Index, _frontier);
        tree.Append(Text);
        return tree;
    }
}
