using System.IO.Compression;
using System.Text.Json;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Pruning;

/// <summary>
/// What is kept of the rounds that one commit deleted. It is all in the sealed part of that commit's event, so that
/// one row can be trusted by itself.
/// </summary>
public sealed record PrunedBatch
{
    private const string NoOwner = "";

    /// <summary>The index in the ledger from which the next batch goes on.</summary>
    public required long NextLeaf { get; init; }

    /// <summary>How many rounds and draws the prune has deleted, with these.</summary>
    public required long RoundsSoFar { get; init; }

    public required IReadOnlyList<string> Rounds { get; init; }

    /// <summary>Those of them that had open disclosure.</summary>
    public required IReadOnlyList<string> Published { get; init; }

    public required IReadOnlyList<PrunedDay> Draws { get; init; }

    public required IReadOnlyList<AwardSum> Sums { get; init; }

    /// <summary>Bounds on what was deleted, by which the read models find their rows.</summary>
    public required Extent Extent { get; init; }

    /// <exception cref="DamagedStreamException">The row was changed.</exception>
    public static PrunedBatch Open(MasterKey key, string stream, int index, StoredEvent stored)
    {
        using var cipher = new StreamCipher(key, stream);
        using var packed = new BrotliStream(
            new MemoryStream(cipher.Open(index, NoOwner, stored.Secret)),
            CompressionMode.Decompress
        );
        return JsonSerializer.Deserialize<PrunedBatch>(packed, AuctionJson.Tolerant)!;
    }

    /// <summary>The event that holds it, with no tag yet.</summary>
    internal RoundsPruned Seal(MasterKey key, string stream, int index)
    {
        using var bytes = new MemoryStream();
        using (var packed = new BrotliStream(bytes, CompressionLevel.Optimal))
        {
            JsonSerializer.Serialize(packed, this, AuctionJson.Options);
        }

        using var cipher = new StreamCipher(key, stream);
        return new() { Entry = [.. "{}"u8], Secret = cipher.Seal(index, NoOwner, bytes.ToArray()) };
    }
}

/// <summary>Some of a series' draws on one day, up to and with a batch, and what their awards billed.</summary>
public sealed record PrunedDay(string Series, DateOnly Day, int LastBatch, long Draws, Exact Billed);

/// <summary>The least and the greatest of some events' positions, and of their rounds' times of ending.</summary>
public sealed record Extent(
    long FirstPosition,
    long LastPosition,
    DateTimeOffset FirstEnding,
    DateTimeOffset LastEnding
);
