using System.Diagnostics.CodeAnalysis;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Series;

namespace AuctionPlatform.EventStore.Sealing;

/// <summary>Moves one stream's events, in order, from one master key to another. No entry's text changes.</summary>
internal sealed class StreamResealer(MasterKey oldKey, MasterKey newKey, string stream) : IDisposable
{
    private readonly StreamCipher _oldCipher = new(oldKey, stream);
    private readonly StreamCipher _newCipher = new(newKey, stream);
    private TagChain _oldChain = new(oldKey, stream);
    private TagChain _newChain = new(newKey, stream);

    public string Stream => stream;

    /// <summary>
    /// Whether an event was not the one written. From there on the stream stays as it is, and so damaged.
    /// </summary>
    public bool IsDamaged { get; private set; }

    /// <summary>Moves to a batch of draws, which depends on no row before it.</summary>
    public void MoveToBatch(int index)
    {
        _oldChain = StoredDraws.ChainAt(oldKey, stream, index);
        _newChain = StoredDraws.ChainAt(newKey, stream, index);
        IsDamaged = false;
    }

    /// <summary>Changes the stream's next event in place, unless the stream is damaged.</summary>
    public bool TryReseal([NotNullWhen(true)] StoredEvent? stored)
    {
        if (IsDamaged || !_oldChain.TryAccept(stored))
        {
            IsDamaged = true;
            return false;
        }

        if (stored.Secret is not null)
        {
            stored.Secret = Reseal(stored, _newChain.Size);
        }

        // A request starts with its digest, or with zeros if it has none. What follows depends on no master key.
        if (stored.Request is { } request && request.AsSpan(..TagChain.DigestBytes).ContainsAnyExcept((byte)0))
        {
            _newChain.DigestOnce(request.AsSpan(..TagChain.DigestBytes)).CopyTo(request, 0);
        }

        _newChain.Extend(stored);
        return true;
    }

    public void Dispose()
    {
        _oldCipher.Dispose();
        _newCipher.Dispose();
    }

    private byte[] Reseal(StoredEvent stored, int index)
    {
        var owner = OwnerOf(stored);
        try
        {
            return _newCipher.Seal(index, owner, _oldCipher.Open(index, owner, stored.Secret));
        }
        catch (DamagedStreamException unopened)
        {
            // Its tag is right, so a node wrote it. Leaving it behind would lose it with the old key.
            throw new InvalidOperationException(
                $"The sealed part of entry {index} of {stream} does not open. Nothing was changed.",
                unopened
            );
        }
    }

    /// <summary>A secret is sealed for its webhook or its bidder. Every other has no owner.</summary>
    private static string OwnerOf(StoredEvent stored) =>
        EntryField.Text(stored.Entry, stored is WebhookChanged ? "id"u8 : "bidder"u8) ?? "";
}
