using System.Security.Cryptography;
using System.Text;
using NSec.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>The public key of a log, in the form of C2SP signed notes: <c>NAME+hex id+base64(01 ‖ key)</c>.</summary>
public sealed class VerifierKey
{
    /// <summary>What a signature's line starts with.</summary>
    internal const string SignatureMark = "— ";

    private const byte Ed25519Tag = 1;
    private const int IdBytes = 4;

    private readonly PublicKey _key;
    private readonly byte[] _taggedKey;

    internal VerifierKey(string logName, PublicKey key)
    {
        _key = key;
        _taggedKey = [Ed25519Tag, .. key.Export(KeyBlobFormat.RawPublicKey)];
        LogName = logName;
        Id = SHA256.HashData([.. Encoding.UTF8.GetBytes(logName + "\n"), .. _taggedKey])[..IdBytes];
    }

    /// <summary>The name of the log.</summary>
    public string LogName { get; }

    internal byte[] Id { get; }

    /// <summary>The key's name and id, for a sentence.</summary>
    internal string Label => $"{LogName}+{Convert.ToHexStringLower(Id)}";

    /// <summary>Reads a key as <c>GET /v1/log-key</c> gives it.</summary>
    /// <exception cref="FormatException">The text is not a verifier key.</exception>
    public static VerifierKey Parse(string text)
    {
        if (text.Trim().Split('+', 3) is not [var name, var id, var encoded] || !IsName(name))
        {
            throw new FormatException("A verifier key reads NAME+ID+KEY.");
        }

        if (
            StrictBase64.Decode(encoded) is not [Ed25519Tag, .. var raw]
            || !PublicKey.TryImport(SignatureAlgorithm.Ed25519, raw, KeyBlobFormat.RawPublicKey, out var key)
        )
        {
            throw new FormatException("The verifier key's last part is not an Ed25519 public key in base64.");
        }

        var parsed = new VerifierKey(name, key!);
        return id.Equals(Convert.ToHexString(parsed.Id), StringComparison.OrdinalIgnoreCase)
            ? parsed
            : throw new FormatException(
                "The verifier key's id does not match its name and key, so it was copied wrongly."
            );
    }

    /// <summary>
    /// Reads a checkpoint that this key signed. Signatures of other keys, such as a witness's, are passed over.
    /// </summary>
    /// <exception cref="VerificationException">The checkpoint is malformed, or this key did not sign it.</exception>
    public Checkpoint Open(string note) => Checkpoint.ParseBody(LogName, SignedText(note));

    /// <summary>
    /// Reads a checkpoint of the ledger that this key signed. Other keys' signatures are passed over.
    /// </summary>
    /// <exception cref="VerificationException">The checkpoint is malformed, or this key did not sign it.</exception>
    public LedgerCheckpoint OpenLedger(string note)
    {
        var checkpoint = LedgerCheckpoint.ParseBody(SignedText(note));
        return checkpoint.Origin == LogName
            ? checkpoint
            : throw new VerificationException(
                $"The checkpoint's origin '{checkpoint.Origin}' is not the ledger of the log '{LogName}'."
            );
    }

    /// <summary>Whether a note claims a signature by this key. Only opening it checks that.</summary>
    /// <exception cref="VerificationException">The text is not a signed note.</exception>
    internal bool IsNamedIn(string note) => Split(note).Signatures.Count > 0;

    /// <inheritdoc/>
    public override string ToString() => $"{Label}+{Convert.ToBase64String(_taggedKey)}";

    internal static bool IsName(string name) =>
        name.Length > 0 && !name.Any(c => c == '+' || char.IsWhiteSpace(c) || char.IsControl(c));

    internal bool IsSameAs(VerifierKey other) => ToString() == other.ToString();

    /// <summary>The text of a note that this key signed.</summary>
    internal string SignedText(string note)
    {
        var (text, signatures) = Split(note);
        if (signatures.Count == 0)
        {
            throw new VerificationException($"The checkpoint has no signature by the key {Label}.");
        }

        var isAuthentic =
            signatures is [var signature]
            && SignatureAlgorithm.Ed25519.Verify(_key, Encoding.UTF8.GetBytes(text), signature);
        return isAuthentic
            ? text
            : throw new VerificationException("The checkpoint's signature does not match its text.");
    }

    private (string Text, List<byte[]> Signatures) Split(string note)
    {
        var blankLine = note.LastIndexOf("\n\n", StringComparison.Ordinal);
        if (blankLine < 0 || !note[(blankLine + 2)..].EndsWith('\n'))
        {
            throw new VerificationException(
                "The checkpoint is not a signed note: text, a blank line, and signatures that each end a line."
            );
        }

        var lines = note[(blankLine + 2)..^1].Split('\n');
        return (note[..(blankLine + 1)], [.. lines.Select(OwnSignature).OfType<byte[]>()]);
    }

    private byte[]? OwnSignature(string line)
    {
        if (
            !line.StartsWith(SignatureMark, StringComparison.Ordinal)
            || line[SignatureMark.Length..].Split(' ') is not [var name, var encoded]
            || !IsName(name)
            || StrictBase64.Decode(encoded) is not { Length: > IdBytes } bytes
        )
        {
            throw new VerificationException("The checkpoint has a malformed signature line.");
        }

        return name == LogName && bytes.AsSpan().StartsWith(Id) ? bytes[IdBytes..] : null;
    }
}
