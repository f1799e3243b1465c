using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Audit;

namespace AuctionPlatform.EventStore.Sealing;

/// <summary>
/// The one secret of a deployment. Every other key is derived from it with HKDF-SHA-256, under a label of its own.
/// </summary>
public sealed class MasterKey
{
    /// <summary>Stored with each event. A rotation seals every event afresh, so there is only ever one key.</summary>
    internal const int Id = 1;

    private const int KeyBytes = 32;

    // Kept for each thread because setting up an HMAC costs more than running it over an entry.
    [ThreadStatic]
    private static (MasterKey Owner, IncrementalHash Hmac)? _threadHmac;

    [ThreadStatic]
    private static (MasterKey Owner, IncrementalHash Hmac)? _threadExpander;

    private readonly byte[] _secret;

    private MasterKey(byte[] secret, KeyHistory history)
    {
        _secret = secret;
        History = history;
        TagKey = Derive("tags");
        Fingerprint = Convert.ToHexStringLower(Derive("fingerprint"), 0, 16);
    }

    /// <summary>What earlier master keys left to this one.</summary>
    public KeyHistory History { get; }

    internal byte[] TagKey { get; }

    /// <summary>Tells one key from another, and reveals nothing of it.</summary>
    public string Fingerprint { get; }

    /// <summary>An HMAC for this thread. The caller must finish it before any await.</summary>
    internal IncrementalHash Hmac => HmacIn(ref _threadHmac, TagKey);

    public static MasterKey Parse(string base64, string variable = "AUCTION_MASTER_KEY")
    {
        var secret = new byte[KeyBytes];
        return Convert.TryFromBase64String(base64.Trim(), secret, out var length) && length == KeyBytes
            ? new(secret, KeyHistory.None)
            : throw new StartupException(
                $"The master key ({variable}) must be 32 bytes in base64. `openssl rand -base64 32` makes one."
            );
    }

    /// <summary>
    /// The key with this label. One that others hold, such as a webhook's, stays as it was first derived.
    /// </summary>
    public byte[] Derive(string label)
    {
        if (History.KeptSecrets.TryGetValue(label, out var kept))
        {
            return kept;
        }

        // HKDF-Expand to one block is this HMAC. The library's sets up a new one for each call, and so for each round.
        var expander = HmacIn(ref _threadExpander, _secret);
        expander.AppendData(Encoding.UTF8.GetBytes($"auction-platform/{Id}/{label}\u0001"));
        return expander.GetHashAndReset();
    }

    /// <summary>What signs the checkpoints of a log with this name.</summary>
    public LogSigner SignerOf(string logName) => new(logName, Derive("signing"));

    internal MasterKey With(KeyHistory history) => new(_secret, history);

    private IncrementalHash HmacIn(ref (MasterKey Owner, IncrementalHash Hmac)? kept, byte[] key)
    {
        if (kept?.Owner != this)
        {
            kept?.Hmac.Dispose();
            kept = (this, IncrementalHash.CreateHMAC(HashAlgorithmName.SHA256, key));
        }

        return kept.Value.Hmac;
    }
}
