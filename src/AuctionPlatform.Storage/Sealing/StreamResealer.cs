using System.Diagnostics.CodeAnalysis;
using AuctionPlatform.Storage.Events;

namespace AuctionPlatform.Storage.Sealing;

/// <summary>Moves one stream's events, in order, from one master key to another. No entry's text changes.</summary>
internal sealed class StreamResealer(MasterKey oldKey, MasterKey newKey, string stream) : IDisposable
{
    private readonly TagChain _oldChain = new(oldKey, stream);
    private readonly TagChain _newChain = new(newKey, stream);
    private readonly StreamCipher _oldCipher = new(oldKey, stream);
    private readonly StreamCipher _newCipher = new(newKey, stream);

    public string Stream => stream;

    /// <summary>Whether an event was not the one written. From there on the stream stays as it is, and so damaged.</summary>
    public bool IsDamaged { get; private set; }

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

        if (stored.Request is not null)
        {
            stored.Request = _newChain.DigestOnce(stored.Request);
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

    /// <summary>For whom each kind of event's secret is sealed.</summary>
    private string OwnerOf(StoredEvent stored) =>
        stored switch
        {
            AccountChanged => Streams.IdOf(stream),
            WebhookChanged => EntryField.Text(stored.Entry, "id"u8) ?? "",
            _ => EntryField.Text(stored.Entry, "bidder"u8) ?? "",
        };
}
