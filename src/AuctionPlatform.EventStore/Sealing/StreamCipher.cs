using System.Security.Cryptography;
using System.Text;

namespace AuctionPlatform.EventStore.Sealing;

/// <summary>
/// AES-256-GCM under a key of one stream's own. A sealed value is the nonce, the ciphertext and the tag, and opens only
/// at the index and for the owner that it was sealed for. Not safe on two threads at once.
/// </summary>
public sealed class StreamCipher(MasterKey key, string stream) : IDisposable
{
    private const int NonceBytes = 12;
    private const int TagBytes = 16;

    private AesGcm? _aes;

    private AesGcm Aes => _aes ??= new(key.Derive($"seal/{stream}"), TagBytes);

    public byte[] Seal(int index, string owner, ReadOnlySpan<byte> plain)
    {
        var box = new byte[NonceBytes + plain.Length + TagBytes];

        // Random, not the index: an index is used again after a commit fails.
        RandomNumberGenerator.Fill(box.AsSpan(..NonceBytes));
        Aes.Encrypt(
            box.AsSpan(..NonceBytes),
            plain,
            box.AsSpan(NonceBytes..^TagBytes),
            box.AsSpan(^TagBytes..),
            Binding(index, owner)
        );
        return box;
    }

    public byte[] Open(int index, string owner, ReadOnlySpan<byte> box)
    {
        if (box.Length < NonceBytes + TagBytes)
        {
            throw new DamagedStreamException($"entry {index} has lost its sealed part");
        }

        try
        {
            var plain = new byte[box.Length - NonceBytes - TagBytes];
            Aes.Decrypt(box[..NonceBytes], box[NonceBytes..^TagBytes], box[^TagBytes..], plain, Binding(index, owner));
            return plain;
        }
        catch (AuthenticationTagMismatchException mismatch)
        {
            throw new DamagedStreamException(
                $"the sealed part of entry {index} is not the one that was written",
                mismatch
            );
        }
    }

    /// <summary>Frees the native cipher. A later call makes a new one.</summary>
    public void Dispose()
    {
        _aes?.Dispose();
        _aes = null;
    }

    private byte[] Binding(int index, string owner) => Encoding.UTF8.GetBytes($"{stream}\n{index}\n{owner}");
}
