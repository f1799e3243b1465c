using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Mechanisms;
using NSec.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>A trustee's two public keys as one word: <c>NAME+hex checksum+base64(Ed25519 ‖ X25519)</c>.</summary>
public sealed class TrusteeKey : IEquatable<TrusteeKey>
{
    internal const int IdBytes = 4;

    private const byte CosignatureTag = 4;
    private const int KeyBytes = 32;

    private readonly string _text;

    internal TrusteeKey(string name, PublicKey signing, PublicKey encryption)
    {
        Name = name;
        Signing = signing;
        Encryption = encryption;
        byte[] both = [.. Raw(signing), .. Raw(encryption)];
        byte[] tagged = [CosignatureTag, .. Raw(signing)];
        _text = TextOf(name, both);
        WitnessKey = TextOf(name, tagged);
        CosignerId = IdOf(name, tagged);
    }

    /// <summary>
    /// The name that the trustee gave itself. Anyone can choose any name, so only the whole key tells.
    /// </summary>
    public string Name { get; }

    /// <summary>The key of its cosignatures, as tools for C2SP witnesses read it.</summary>
    public string WitnessKey { get; }

    internal PublicKey Signing { get; }

    internal PublicKey Encryption { get; }

    internal byte[] CosignerId { get; }

    /// <summary>Reads a key as <c>auction trustee init</c> prints it.</summary>
    /// <exception cref="FormatException">The text is not a trustee's key.</exception>
    public static TrusteeKey Parse(string text)
    {
        if (text.Trim().Split('+', 3) is not [var name, _, var encoded] || !IsName(name))
        {
            throw new FormatException("A trustee's key reads NAME+CHECKSUM+KEYS.");
        }

        if (StrictBase64.Decode(encoded) is not { Length: 2 * KeyBytes } both)
        {
            throw new FormatException("The last part of a trustee's key is two public keys, 64 bytes in base64.");
        }

        if (TextOf(name, both) != text.Trim())
        {
            throw new FormatException("The checksum of the trustee's key does not match, so it was copied wrongly.");
        }

        var signing = PublicKey.Import(SignatureAlgorithm.Ed25519, both.AsSpan(..KeyBytes), KeyBlobFormat.RawPublicKey);
        var encryption = PublicKey.Import(
            KeyAgreementAlgorithm.X25519,
            both.AsSpan(KeyBytes..),
            KeyBlobFormat.RawPublicKey
        );
        return Hpke.IsUsable(encryption)
            ? new(name, signing, encryption)
            : throw new FormatException("Nothing can be sealed to this trustee's key: its X25519 point has low order.");
    }

    /// <summary>Whether a trustee may have this name: up to 100 characters, with no space or plus sign.</summary>
    public static bool IsName(string name) => name.Length <= Limits.IdCharacters && VerifierKey.IsName(name);

    /// <summary>The line of a signed note that is this trustee's valid cosignature, or null if it has none.</summary>
    public string? CosignatureIn(string note)
    {
        var body = Statements.BodyOf(note);
        var start = $"{VerifierKey.SignatureMark}{Name} ";
        return note[body.Length..]
            .Split('\n')
            .FirstOrDefault(line =>
                line.StartsWith(start, StringComparison.Ordinal)
                && IsCosignature(StrictBase64.Decode(line[start.Length..]) ?? [], body)
            );
    }

    /// <inheritdoc/>
    public bool Equals(TrusteeKey? other) => _text == other?._text;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as TrusteeKey);

    /// <inheritdoc/>
    public override int GetHashCode() => _text.GetHashCode(StringComparison.Ordinal);

    /// <inheritdoc/>
    public override string ToString() => _text;

    internal bool Signed(byte[] statement, string signature) =>
        StrictBase64.Decode(signature) is { } bytes && SignatureAlgorithm.Ed25519.Verify(Signing, statement, bytes);

    private static byte[] Raw(PublicKey key) => key.Export(KeyBlobFormat.RawPublicKey);

    private static byte[] IdOf(string name, byte[] key) =>
        SHA256.HashData([.. Encoding.UTF8.GetBytes(name + "\n"), .. key])[..IdBytes];

    private static string TextOf(string name, byte[] key) =>
        $"{name}+{Convert.ToHexStringLower(IdOf(name, key))}+{Convert.ToBase64String(key)}";

    private bool IsCosignature(ReadOnlySpan<byte> bytes, string body)
    {
        const int signatureStart = IdBytes + sizeof(long);
        if (bytes.Length <= signatureStart || !bytes.StartsWith(CosignerId))
        {
            return false;
        }

        var time = BinaryPrimitives.ReadInt64BigEndian(bytes[IdBytes..]);
        return time >= 0
            && SignatureAlgorithm.Ed25519.Verify(Signing, Statements.Cosignature(body, time), bytes[signatureStart..]);
    }
}
