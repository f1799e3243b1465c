using System.Text;
using NSec.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>
/// Signs the checkpoints of one log as C2SP notes. It is thread-safe, and equal input gives equal text.
/// </summary>
public sealed class LogSigner
{
    private readonly Key _key;
    private readonly VerifierKey _verifier;

    /// <summary>Derives the Ed25519 key pair from a secret seed.</summary>
    /// <param name="logName">Not empty, with no space or plus sign.</param>
    /// <param name="seed32">32 secret bytes.</param>
    public LogSigner(string logName, ReadOnlySpan<byte> seed32)
    {
        if (!Audit.VerifierKey.IsName(logName))
        {
            throw new ArgumentException(
                "A log's name must not be empty, or hold a space or a plus sign.",
                nameof(logName)
            );
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual(
            seed32.Length,
            SignatureAlgorithm.Ed25519.PrivateKeySize,
            nameof(seed32)
        );
        _key = Key.Import(SignatureAlgorithm.Ed25519, seed32, KeyBlobFormat.RawPrivateKey);
        _verifier = new VerifierKey(logName, _key.PublicKey);
        VerifierKey = _verifier.ToString();
    }

    /// <summary>The text of the key that opens this signer's checkpoints.</summary>
    public string VerifierKey { get; }

    /// <summary>The checkpoint of a round's log at one size.</summary>
    public string Sign(string round, int size, ReadOnlySpan<byte> root) =>
        Note(Checkpoint.Body(_verifier.LogName, round, size, root));

    /// <summary>The checkpoint of the ledger at one size. Its origin is the log's name.</summary>
    public string SignLedger(long size, ReadOnlyMemory<byte> root) =>
        Note(new LedgerCheckpoint(_verifier.LogName, size, root).Body);

    internal string SignatureLine(string text)
    {
        Span<byte> signature = stackalloc byte[_verifier.Id.Length + SignatureAlgorithm.Ed25519.SignatureSize];
        _verifier.Id.CopyTo(signature);
        SignatureAlgorithm.Ed25519.Sign(_key, Encoding.UTF8.GetBytes(text), signature[_verifier.Id.Length..]);
        return $"{Audit.VerifierKey.SignatureMark}{_verifier.LogName} {Convert.ToBase64String(signature)}\n";
    }

    private string Note(string text) => $"{text}\n{SignatureLine(text)}";
}
