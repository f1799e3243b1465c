using System.Security.Cryptography;
using System.Text;

namespace AuctionPlatform.Storage.Sealing;

/// <summary>The one secret of a deployment. Every other key is derived from it with HKDF-SHA-256, under a label of its own.</summary>
public sealed class MasterKey
{
    /// <summary>Stored with each event, so that a later release can bring in a second key.</summary>
    internal const int Id = 1;

    private const int KeyBytes = 32;

    // Kept for each thread because setting up an HMAC costs more than running it over an entry.
    [ThreadStatic]
    private static (MasterKey Owner, IncrementalHash Hmac)? _threadHmac;

    private readonly byte[] _secret;
    private readonly byte[] _tagKey;

    private MasterKey(byte[] secret)
    {
        _secret = secret;
        _tagKey = Derive("tags");
    }

    /// <summary>Tells one key from another, and reveals nothing of it.</summary>
    public string Fingerprint => Convert.ToHexStringLower(Derive("fingerprint"), 0, 16);

    /// <summary>An HMAC for this thread. The caller must finish it before any await.</summary>
    internal IncrementalHash Hmac
    {
        get
        {
            if (_threadHmac?.Owner != this)
            {
                _threadHmac?.Hmac.Dispose();
                _threadHmac = (this, IncrementalHash.CreateHMAC(HashAlgorithmName.SHA256, _tagKey));
            }

            return _threadHmac.Value.Hmac;
        }
    }

    public static MasterKey Parse(string base64)
    {
        var secret = new byte[KeyBytes];
        return Convert.TryFromBase64String(base64.Trim(), secret, out var length) && length == KeyBytes
            ? new(secret)
            : throw new StartupException(
                "The master key (AUCTION_MASTER_KEY) must be 32 bytes in base64. `openssl rand -base64 32` makes one."
            );
    }

    public byte[] Derive(string label) =>
        HKDF.Expand(
            HashAlgorithmName.SHA256,
            _secret,
            KeyBytes,
            Encoding.UTF8.GetBytes($"auction-platform/{Id}/{label}")
        );
}
