using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Instant;

/// <summary>
/// What a packed round seals: its seed, the length of its lines, and those lines in Brotli. They are the outcome, the
/// amounts, and then each entry's text with a gap for each commitment. Commitments do not compress, but can be computed
/// again. The rest is kept as it was written, so no later change to how entries are written can alter a stored round.
/// </summary>
public sealed class PackContent
{
    // No JSON text holds either byte.
    private const byte LineEnd = (byte)'\n';
    private const byte Gap = 0;

    private const int HeadBytes = SaltSeed.Length + sizeof(int);
    private const int LinesBeforeEntries = 2;
    private const int BrotliQuality = 1;
    private const int BrotliWindowBits = 18;

    private readonly SaltSeed _seed;
    private readonly List<ReadOnlyMemory<byte>> _lines;

    private PackContent(SaltSeed seed, List<ReadOnlyMemory<byte>> lines)
    {
        _seed = seed;
        _lines = lines;
    }

    public int EntryCount => _lines.Count - LinesBeforeEntries;

    /// <summary>The first entry's text, which has no gap.</summary>
    public ReadOnlySpan<byte> Opened => _lines[LinesBeforeEntries].Span;

    public DateTimeOffset SettledAt => EntryField.At(_lines[^1].Span);

    public static byte[] Write(PlayedRound round)
    {
        var outcome = JsonSerializer.SerializeToUtf8Bytes(round.Outcome! with { Salts = [] }, AuctionJson.Options);
        var amounts = Encoding.ASCII.GetBytes(string.Join(' ', round.Amounts));
        var lines = new ArrayBufferWriter<byte>(
            outcome.Length + amounts.Length + round.Entries.Sum(entry => entry.Length)
        );
        lines.Write(outcome);
        lines.Write([LineEnd]);
        lines.Write(amounts);

        var commitments = new Queue<byte[]>(round.Commitments().Select(Encoding.ASCII.GetBytes));
        foreach (var entry in round.Entries)
        {
            lines.Write([LineEnd]);
            WriteWithGaps(entry, commitments, lines);
        }

        return commitments.Count == 0
            ? Compress(round.Seed, lines.WrittenSpan)
            : throw new InvalidOperationException($"The entries of {round.Stream} lack one of its commitments.");
    }

    /// <summary>Reads what <see cref="Write"/> gave, once its seal has shown that it is unchanged.</summary>
    public static PackContent Read(ReadOnlySpan<byte> content)
    {
        var text = new byte[BinaryPrimitives.ReadInt32BigEndian(content[SaltSeed.Length..])];
        if (!BrotliDecoder.TryDecompress(content[HeadBytes..], text, out _))
        {
            throw new DamagedStreamException("its pack does not decompress");
        }

        List<ReadOnlyMemory<byte>> lines = [];
        foreach (var line in text.AsSpan().Split(LineEnd))
        {
            lines.Add(text.AsMemory(line));
        }

        return new(new SaltSeed([.. content[..SaltSeed.Length]]), lines);
    }

    /// <summary>The outcome, without the salts of its payments.</summary>
    public OutcomeSecret Outcome() => JsonSerializer.Deserialize<OutcomeSecret>(_lines[0].Span, AuctionJson.Options)!;

    /// <summary>The round as it was played, with every gap filled.</summary>
    public PlayedRound Round(string stream, byte[]? request)
    {
        var amounts = Encoding.ASCII.GetString(_lines[1].Span).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var unsalted = Outcome();
        var outcome = unsalted with { Salts = _seed.OfPayments(unsalted.Outcome.Awards.Count) };
        var round = new PlayedRound(stream, request, Entries: [], amounts, _seed, outcome);

        var commitments = new Queue<byte[]>(round.Commitments().Select(Encoding.ASCII.GetBytes));
        return round with
        {
            Entries = [.. _lines.Skip(LinesBeforeEntries).Select(line => Fill(line.Span, commitments))],
        };
    }

    private static void WriteWithGaps(
        ReadOnlySpan<byte> entry,
        Queue<byte[]> commitments,
        ArrayBufferWriter<byte> lines
    )
    {
        while (commitments.TryPeek(out var next) && entry.IndexOf(next) is >= 0 and var start)
        {
            lines.Write(entry[..start]);
            lines.Write([Gap]);
            entry = entry[(start + commitments.Dequeue().Length)..];
        }

        lines.Write(entry);
    }

    private static byte[] Fill(ReadOnlySpan<byte> line, Queue<byte[]> commitments)
    {
        var entry = new ArrayBufferWriter<byte>();
        while (line.IndexOf(Gap) is >= 0 and var gap)
        {
            entry.Write(line[..gap]);
            entry.Write(commitments.Dequeue());
            line = line[(gap + 1)..];
        }

        entry.Write(line);
        return entry.WrittenSpan.ToArray();
    }

    private static byte[] Compress(SaltSeed seed, ReadOnlySpan<byte> lines)
    {
        var content = new byte[HeadBytes + BrotliEncoder.GetMaxCompressedLength(lines.Length)];
        seed.Bytes.CopyTo(content, 0);
        BinaryPrimitives.WriteInt32BigEndian(content.AsSpan(SaltSeed.Length), lines.Length);
        return BrotliEncoder.TryCompress(
            lines,
            content.AsSpan(HeadBytes),
            out var size,
            BrotliQuality,
            BrotliWindowBits
        )
            ? content[..(HeadBytes + size)]
            : throw new InvalidOperationException("Brotli refused to compress a round.");
    }
}
