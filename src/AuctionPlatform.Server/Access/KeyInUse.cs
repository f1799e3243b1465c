using System.Text.Json.Serialization;

namespace AuctionPlatform.Server.Access;

/// <summary>The key that a request came with. An amount is shown only to the key that placed it.</summary>
/// <param name="Hash">The key's SHA-256 in base64, as its account stores it.</param>
/// <param name="Since">When it became the account's key, or null if the account never had another.</param>
public sealed record KeyInUse(string Hash, DateTimeOffset? Since)
{
    private const int DigestBytes = 16;
    private const int MarkBytes = 16;

    /// <summary>Whether it was shown to no operator.</summary>
    [JsonIgnore]
    public bool IsPrivate { get; init; }

    /// <summary>
    /// A bid's <see cref="StoredEvent.Request"/>: the request's digest, or zeros, and then the start of the key's hash.
    /// The tag covers that field, and release 1.0.0 reads only its first part.
    /// </summary>
    internal byte[] Mark(byte[]? digest) => [.. digest ?? new byte[DigestBytes], .. HashStart()];

    internal bool Placed(BidPlaced bid, StoredEvent stored)
    {
        if (stored.Request is { Length: DigestBytes + MarkBytes } marked)
        {
            return marked.AsSpan(DigestBytes).SequenceEqual(HashStart());
        }

        // Release 1.0.0 stored no mark, so its bids go by which key the account had at the time.
        return Since is null || bid.At > Since;
    }

    private ReadOnlySpan<byte> HashStart() => Convert.FromBase64String(Hash).AsSpan(0, MarkBytes);
}
