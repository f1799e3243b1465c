using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Series;

/// <summary>What lets a batch's draws be shown as rounds without folding the series' log.</summary>
/// <param name="Terms">The index of the entry that gave their terms.</param>
/// <param name="Opened">The indexes of the bids that took part in one that settled.</param>
/// <param name="Unopened">Those of the bids that took part only in cancelled ones.</param>
public sealed record DrawSources(int Terms, int[] Opened, int[] Unopened);

/// <summary>
/// A batch of draws, which is one row. Its sealed part is the seed, the hash of the row's entry, a length, and in Brotli
/// a line of <see cref="DrawSources"/> and then the <see cref="DrawLines"/>. Each row is sealed and tagged by itself, so
/// deleting old ones harms no other.
/// </summary>
public sealed class StoredDraws
{
    private const int HashStart = SaltSeed.Length;
    private const int LengthStart = HashStart + SHA256.HashSizeInBytes;
    private const int HeadBytes = LengthStart + sizeof(int);
    private const int BrotliQuality = 2;
    private const int BrotliWindowBits = 18;
    private const byte LineEnd = (byte)'\n';

    private readonly byte[] _seed;

    private StoredDraws(byte[] entry, byte[] seed, byte[] content)
    {
        var split = Array.IndexOf(content, LineEnd);
        _seed = seed;
        Text = Encoding.UTF8.GetString(entry);
        Batch = JsonSerializer.Deserialize<DrawBatch>(entry, AuctionJson.Tolerant)!;
        Sources = JsonSerializer.Deserialize<DrawSources>(content.AsSpan(..split), AuctionJson.Tolerant)!;
        Lines = new(content.AsMemory(split + 1), seed);
    }

    public DrawBatch Batch { get; }

    /// <summary>The batch's exact text.</summary>
    public string Text { get; }

    public DrawSources Sources { get; }

    internal DrawLines Lines { get; }

    /// <exception cref="DamagedStreamException">The row was changed.</exception>
    public static StoredDraws Open(StreamCipher cipher, int index, StoredEvent? stored)
    {
        var plain = cipher.Open(index, owner: "", stored?.Secret);
        var content = new byte[BinaryPrimitives.ReadInt32BigEndian(plain.AsSpan(LengthStart))];
        var isWhole =
            plain.AsSpan(HashStart..LengthStart).SequenceEqual(SHA256.HashData(stored!.Entry))
            && BrotliDecoder.TryDecompress(plain.AsSpan(HeadBytes), content, out _);
        return isWhole
            ? new(stored.Entry, plain[..HashStart], content)
            : throw new DamagedStreamException($"batch {index} of its draws is not the one that was written");
    }

    /// <summary>The place of the draw with an id, or -1.</summary>
    public int PlaceOf(string round) =>
        Enumerable
            .Range(0, Lines.Count)
            .FirstOrDefault(place => EntryField.Text(Lines.EntryTextAt(place), "round"u8) == round, -1);

    /// <summary>The source of the salts of one draw's payments. Its number is past those of the figures' salts.</summary>
    public SaltSeed SeedOf(int place) => new(new SaltSeed(_seed).OfBid(SeriesLimits.DrawsInBatch + place));

    /// <summary>What its draws add to the bills by themselves.</summary>
    public List<BillLine> AwardLines()
    {
        // Under delivery no draw need be read, which is what lets the read models keep up with a shop's searches.
        var places = Enumerable.Range(0, Batch.Billing == BillingBasis.Delivery ? 0 : Batch.Count);
        return [.. places.SelectMany(place => Batch.AwardLinesOf(Lines.EntryAt(place).Round, Lines.FiguresAt(place)))];
    }

    public OpenedDraws Export() => new(Text, Encoding.UTF8.GetString(Lines.Text.Span), Convert.ToBase64String(_seed));

    /// <summary>The chain that tags the row at an index, which covers no row before it.</summary>
    internal static TagChain ChainAt(MasterKey key, string stream, int index) =>
        new(key, stream, index, new byte[TagChain.TagBytes]);

    /// <summary>The row of a new batch. It has no tag yet.</summary>
    internal static DrawsStored Seal(
        StreamCipher cipher,
        DrawBatch batch,
        int terms,
        IReadOnlyList<(DrawEntry Entry, PlayedDraw Played)> draws
    )
    {
        var content = new ArrayBufferWriter<byte>(1024 * (draws.Count + 1));
        using var json = new Utf8JsonWriter(
            content,
            new() { Encoder = AuctionJson.Options.Encoder, SkipValidation = true }
        );
        WriteLine(SourcesOf(terms, draws.Select(draw => draw.Played)));
        var linesStart = content.WrittenCount;
        foreach (var (draw, played) in draws)
        {
            WriteLine(draw);
            WriteLine(played.Figures);
        }

        var seed = SaltSeed.New().Bytes;
        var root = new DrawLines(content.WrittenMemory[linesStart..], seed).Root();
        var entry = JsonSerializer.SerializeToUtf8Bytes(
            batch with
            {
                Count = draws.Count,
                Root = root,
            },
            AuctionJson.Options
        );
        return new()
        {
            Entry = entry,
            Secret = cipher.Seal(batch.Index, owner: "", Pack(seed, entry, content.WrittenSpan)),
        };

        void WriteLine<T>(T value)
        {
            JsonSerializer.Serialize(json, value, AuctionJson.Options);
            json.Reset();
            content.Write([LineEnd]);
        }
    }

    private static DrawSources SourcesOf(int terms, IEnumerable<PlayedDraw> draws)
    {
        HashSet<int> opened = [];
        HashSet<int> unopened = [];
        foreach (var draw in draws)
        {
            (draw.Outcome is null ? unopened : opened).UnionWith(draw.Bids.Select(bid => bid.Index));
        }

        return new(terms, [.. opened.Order()], [.. unopened.Except(opened).Order()]);
    }

    private static ReadOnlySpan<byte> Pack(byte[] seed, byte[] entry, ReadOnlySpan<byte> content)
    {
        var plain = new byte[HeadBytes + BrotliEncoder.GetMaxCompressedLength(content.Length)];
        seed.CopyTo(plain, 0);
        SHA256.HashData(entry, plain.AsSpan(HashStart));
        BinaryPrimitives.WriteInt32BigEndian(plain.AsSpan(LengthStart), content.Length);
        return BrotliEncoder.TryCompress(
            content,
            plain.AsSpan(HeadBytes),
            out var size,
            BrotliQuality,
            BrotliWindowBits
        )
            ? plain.AsSpan(..(HeadBytes + size))
            : throw new InvalidOperationException("Brotli refused to compress a batch of draws.");
    }
}
