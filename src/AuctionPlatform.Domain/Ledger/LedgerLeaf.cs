using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Ledger;

/// <summary>What a leaf of the ledger records.</summary>
public enum LeafType
{
    /// <summary>A round began to take bids. An instant round has no such leaf.</summary>
    Opened,

    /// <summary>A round ended with an outcome.</summary>
    Settled,

    /// <summary>A round ended with none.</summary>
    Cancelled,

    /// <summary>An account, its key, or a bill changed.</summary>
    Account,

    /// <summary>The log has a new key.</summary>
    Key,

    /// <summary>A round from before the ledger was already damaged when the ledger began.</summary>
    Damaged,
}

/// <summary>One fact in the ledger. It holds no money.</summary>
public sealed record LedgerLeaf
{
    /// <summary>What happened.</summary>
    public required LeafType Type { get; init; }

    /// <summary>The round's id, in a leaf about a round.</summary>
    public string? Round { get; init; }

    /// <summary>The account's role and id, as in <c>bidder/acme</c>, in a leaf about an account.</summary>
    public string? Account { get; init; }

    /// <summary>The type of the account's entry, such as <c>key-rotated</c>.</summary>
    public string? Change { get; init; }

    /// <summary>
    /// How many entries the round or account then had. For a key, how many handovers there have been.
    /// </summary>
    public required int Size { get; init; }

    /// <summary>The Merkle root of those entries, in base64.</summary>
    public string? Root { get; init; }

    /// <summary>The time of the last of them.</summary>
    public required DateTimeOffset At { get; init; }

    /// <summary>The note in which the log's old key names the new one.</summary>
    public string? Handover { get; init; }

    /// <summary>In the leaf of a batch of draws, how many it has. They can then be counted once they are pruned.</summary>
    public int? Draws { get; init; }

    /// <summary>
    /// What was pruned. Its leaf has the type of an account's, which the trustees of release 1.1.0 pass over.
    /// </summary>
    public Prune? Prune { get; init; }

    /// <summary>
    /// Unguessable text, so that this leaf's hash in another leaf's proof confirms no guess about it.
    /// </summary>
    public string? Nonce { get; init; }

    /// <summary>True if it happened before the ledger began, and was entered afterwards.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Migrated { get; init; }

    /// <summary>For the ending of a draw, which shares a leaf with its batch: what the proof showed of both.</summary>
    internal ProvenDraw? Draw { get; init; }

    /// <summary>Whether it is a round's last leaf.</summary>
    [JsonIgnore]
    public bool IsEnding => Type is LeafType.Settled or LeafType.Cancelled;

    /// <summary>Reads a leaf's text, and skips fields that a later release adds.</summary>
    /// <exception cref="InvalidAuctionException">It is not a leaf.</exception>
    public static LedgerLeaf Read(string text)
    {
        LedgerLeaf? leaf;
        try
        {
            leaf = JsonSerializer.Deserialize<LedgerLeaf>(Encoding.UTF8.GetBytes(text), AuctionJson.Tolerant);
        }
        catch (JsonException malformed)
        {
            throw new InvalidAuctionException("It is not the JSON of a leaf that this release knows.", malformed);
        }

        return leaf is not null && leaf.NamesItsSubject()
            ? leaf
            : throw new InvalidAuctionException("It does not name what it is about.");
    }

    /// <summary>The leaf as one line of JSON. Hash only the text that the ledger holds, never this again.</summary>
    public string Write() => JsonSerializer.Serialize(this, AuctionJson.Options);

    private bool NamesItsSubject() =>
        Type switch
        {
            LeafType.Key => Handover is not null,
            LeafType.Account => Account?.Split('/') is [var role, var id] && Ids.IsValid(role) && Ids.IsValid(id),
            _ => Ids.IsValid(Round),
        };
}
