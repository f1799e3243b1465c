using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Storage.Events;

namespace AuctionPlatform.Storage.Sealing;

/// <summary>
/// Gives each event of a stream a keyed tag over the event and the tag before it.
/// Without the master key, nobody can edit, move or drop an event and leave the later tags right.
/// </summary>
public sealed class TagChain(MasterKey key, string stream)
{
    private const int DigestBytes = 16;

    private readonly byte[] _stream = Encoding.UTF8.GetBytes(stream);
    private byte[] _lastTag = [];

    public int Size { get; private set; }

    /// <summary>Tags a new event as the next of the stream.</summary>
    public StoredEvent Extend(StoredEvent next)
    {
        next.Key = MasterKey.Id;
        next.Tag = _lastTag = TagOf(next);
        Size++;
        return next;
    }

    /// <summary>Checks that a stored event is the next of the stream.</summary>
    public void Accept(StoredEvent next)
    {
        if (!CryptographicOperations.FixedTimeEquals(TagOf(next), next.Tag))
        {
            throw new DamagedStreamException($"entry {Size} is not the one that was written");
        }

        _lastTag = next.Tag;
        Size++;
    }

    /// <summary>Recognises a repeated request. It is keyed, so that the database gives no way to test a guess at an amount.</summary>
    public byte[] Digest(ReadOnlySpan<byte> request)
    {
        var hmac = key.Hmac;
        hmac.AppendData([.. "request"u8, .. _stream, 0, .. request]);
        return hmac.GetHashAndReset()[..DigestBytes];
    }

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
        hmac.AppendData([.. head, .. _lastTag, .. _stream, .. request]);
        hmac.AppendData(secret);
        hmac.AppendData(next.Entry);
        return hmac.GetHashAndReset();
    }
}
