using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Ledger;

namespace AuctionPlatform.EventStore.Sealing;

/// <summary>
/// Gives each event of a stream a keyed tag over the event and the tag before it.
/// Without the master key, nobody can edit, move or drop an event and leave the later tags right. The last events
/// could be dropped, which is why some have a leaf in the ledger. They get it here, so that no writer can forget it.
/// </summary>
public sealed class TagChain(MasterKey key, string stream)
{
    internal const int DigestBytes = 16;
    internal const int TagBytes = HMACSHA256.HashSizeInBytes;

    private readonly byte[] _stream = Encoding.UTF8.GetBytes(stream);

    // Copied into, since a new array for each entry would outlive a collection in every open round.
    private readonly byte[] _lastTag = new byte[TagBytes];
    private readonly int _skipped;

    /// <summary>Goes on after so many entries, which <see cref="Tree"/> then lacks.</summary>
    internal TagChain(MasterKey key, string stream, int size, byte[] lastTag)
        : this(key, stream)
    {
        _skipped = size;
        lastTag.CopyTo(_lastTag, 0);
    }

    /// <summary>The tree of the entries so far. Only the chain adds to it.</summary>
    public MerkleTree Tree { get; } = new();

    public int Size => _skipped + Tree.Size;

    /// <summary>Tags a new event as the next of the stream.</summary>
    public StoredEvent Extend(StoredEvent next)
    {
        next.Key = MasterKey.Id;
        next.Tag = TagOf(next);
        Append(next);
        next.Leaf = LeafOf(next);
        return next;
    }

    /// <summary>Checks that a stored event is the next of the stream.</summary>
    public void Accept(StoredEvent next)
    {
        if (!TryAccept(next))
        {
            throw new DamagedStreamException($"entry {Size} is not the one that was written");
        }
    }

    /// <summary>
    /// Recognises a repeated request. It is keyed, so that the database gives no way to test a guess at an amount.
    /// Each master key digests what the one before it gave, so a rotation can carry a digest without its request.
    /// </summary>
    public byte[] Digest(ReadOnlySpan<byte> request)
    {
        foreach (var earlierKey in key.History.DigestKeys)
        {
            request = DigestUnder(earlierKey, request);
        }

        return DigestOnce(request);
    }

    /// <summary>A public name for a request, which no rotation changes. It must hold no amount.</summary>
    public byte[] NameOf(ReadOnlySpan<byte> request) =>
        key.History.DigestKeys is [var firstKey, ..] ? DigestUnder(firstKey, request) : DigestOnce(request);

    internal byte[] DigestOnce(ReadOnlySpan<byte> request)
    {
        var hmac = key.Hmac;
        hmac.AppendData(Labelled(request));
        return hmac.GetHashAndReset()[..DigestBytes];
    }

    internal bool TryAccept([NotNullWhen(true)] StoredEvent? next)
    {
        if (next is null || !CryptographicOperations.FixedTimeEquals(TagOf(next), next.Tag))
        {
            return false;
        }

        Append(next);
        return true;
    }

    /// <summary>The ledger's leaf for the chain's last event, if it has one.</summary>
    internal LedgerLeaf? LeafOf(StoredEvent last) => StreamLeaves.Of(stream, last, Tree);

    private void Append(StoredEvent next)
    {
        next.Tag.CopyTo(_lastTag, 0);
        Tree.Append(next.Entry);
    }

    private byte[] DigestUnder(byte[] earlierKey, ReadOnlySpan<byte> request) =>
        HMACSHA256.HashData(earlierKey, Labelled(request))[..DigestBytes];

    private byte[] Labelled(ReadOnlySpan<byte> request) => [.. "request"u8, .. _stream, .. "\0"u8, .. request];

    private byte[] TagOf(StoredEvent next)
    {
        var type = next.Type;
        var request = next.Request ?? [];
        var secret = next.Secret ?? [];

        // The lengths come first, so that no byte can move from one field to its neighbour.
        ReadOnlySpan<int> numbers =
        [
            next.Key,
            Size,
            next.Bids,
            _stream.Length,
            type.Length,
            request.Length,
            secret.Length,
        ];
        Span<byte> head = stackalloc byte[3 + (numbers.Length * sizeof(int)) + type.Length];
        "tag"u8.CopyTo(head);
        for (var i = 0; i < numbers.Length; i++)
        {
            BinaryPrimitives.WriteInt32BigEndian(head[(3 + (i * sizeof(int)))..], numbers[i]);
        }

        Encoding.ASCII.GetBytes(type, head[^type.Length..]);
        var hmac = key.Hmac;
        ReadOnlySpan<byte> lastTag = Size == 0 ? [] : _lastTag;
        hmac.AppendData([.. head, .. lastTag, .. _stream, .. request]);
        hmac.AppendData(secret);
        hmac.AppendData(next.Entry);
        return hmac.GetHashAndReset();
    }
}
