using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Ledger;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Instant;

/// <summary>A packed round's first row, whose secret is the whole round.</summary>
public sealed class RoundPacked : StoredEvent
{
    internal const string Name = "round_packed";

    public override string Type => Name;
}

/// <summary>
/// A packed round's other row, at the version of its last entry. It gives the settlement its own position in the feed.
/// </summary>
public sealed class RoundPackEnded : StoredEvent
{
    public override string Type => "round_pack_ended";
}

/// <summary>Stores a small, settled instant round as two rows, however many entries it has.</summary>
public static class RoundPack
{
    // Any read of a packed round unpacks it all, which must be quick enough for a request's own thread.
    private const int MostEntryBytes = 128 * 1024;

    private const string NoOwner = "";

    /// <summary>A cancelled round's amounts stay secret, and the size of its pack would hint at them.</summary>
    public static bool CanHold(PlayedRound round) =>
        round.Outcome is not null && round.Entries.Sum(entry => (long)entry.Length) <= MostEntryBytes;

    /// <summary>
    /// The two rows, tagged as a stream of two events, so that a new master key can reseal them as any others.
    /// </summary>
    public static StoredEvent[] Rows(PlayedRound round, MasterKey key)
    {
        using var cipher = new StreamCipher(key, round.Stream);
        var chain = new TagChain(key, round.Stream);
        var first = new RoundPacked
        {
            Entry = [.. "{}"u8],
            Secret = cipher.Seal(0, NoOwner, PackContent.Write(round)),
            Request = round.Request,
        };
        var settledAt = EntryField.At(round.Entries[^1]);
        var last = new RoundPackEnded
        {
            Entry = JsonSerializer.SerializeToUtf8Bytes(new End(settledAt), AuctionJson.Options),
            EntriesSkipped = round.Entries.Count - 2,
        };
        chain.Extend(first);
        chain.Extend(last);
        last.Leaf = StreamLeaves.Of(LeafType.Settled, round.Stream, last, TreeOf(round));
        return [first, last];
    }

    /// <summary>The events that the round would have had, were it not packed.</summary>
    /// <exception cref="DamagedStreamException">The rows are not the two that were written.</exception>
    internal static StoredEvent[] Unpack(
        IReadOnlyList<(long Version, StoredEvent? Stored)> rows,
        string stream,
        MasterKey key
    )
    {
        if (rows is not [(1, RoundPacked first), (var size, RoundPackEnded last)])
        {
            throw new DamagedStreamException("its rows are not the two of a packed round");
        }

        var chain = new TagChain(key, stream);
        var content = Open(first, chain, stream, key);
        if (!chain.TryAccept(last) || size != content.EntryCount)
        {
            throw new DamagedStreamException($"entry {content.EntryCount - 1} is not the one that was written");
        }

        return content.Round(stream, first.Request).Events(key);
    }

    /// <summary>What the first row holds, for a reader that needs no commitment.</summary>
    /// <exception cref="DamagedStreamException">It is not the row that was written.</exception>
    public static PackContent Open(RoundPacked first, string stream, MasterKey key) =>
        Open(first, new TagChain(key, stream), stream, key);

    /// <exception cref="InvalidAuctionException">The row was changed.</exception>
    public static DateTimeOffset SettledAt(RoundPackEnded last) => AuctionJson.Read<End>(last.Entry).At;

    private static PackContent Open(RoundPacked first, TagChain chain, string stream, MasterKey key)
    {
        chain.Accept(first);
        using var cipher = new StreamCipher(key, stream);
        return PackContent.Read(cipher.Open(0, NoOwner, first.Secret));
    }

    private static MerkleTree TreeOf(PlayedRound round)
    {
        var tree = new MerkleTree();
        foreach (var entry in round.Entries)
        {
            tree.Append(entry);
        }

        return tree;
    }

    private sealed record End(DateTimeOffset At);
}
