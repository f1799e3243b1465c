using System.Security.Cryptography;
using NSec.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>
/// One message under HPKE (RFC 9180) in base mode, with DHKEM(X25519, HKDF-SHA256), HKDF-SHA256 and AES-128-GCM.
/// A box is the encapsulated key, the ciphertext and its tag.
/// </summary>
internal static class Hpke
{
    public const int KeyBytes = 32;
    public const int Overhead = KeyBytes + TagBytes;

    private const int TagBytes = 16;
    private const byte BaseMode = 0;

    private static readonly byte[] KemSuite = [.. "KEM"u8, 0x00, 0x20];
    private static readonly byte[] Suite = [.. "HPKE"u8, 0x00, 0x20, 0x00, 0x01, 0x00, 0x01];
    private static readonly byte[] NoPskIdHash = Extract(Suite, [], "psk_id_hash"u8, []);

    /// <summary>DeriveKeyPair, of section 7.1.3.</summary>
    public static Key DeriveKey(ReadOnlySpan<byte> material) => ImportKey(DerivePrivateKey(material));

    /// <summary>The bytes of that private key.</summary>
    public static byte[] DerivePrivateKey(ReadOnlySpan<byte> material) =>
        Expand(KemSuite, Extract(KemSuite, [], "dkp_prk"u8, material), "sk"u8, [], KeyBytes);

    public static Key ImportKey(byte[] privateKey) =>
        Key.Import(KeyAgreementAlgorithm.X25519, privateKey, KeyBlobFormat.RawPrivateKey);

    public static PublicKey ImportPublicKey(byte[] publicKey) =>
        PublicKey.Import(KeyAgreementAlgorithm.X25519, publicKey, KeyBlobFormat.RawPublicKey);

    /// <summary>
    /// Whether a box can be sealed to this key. With a point of low order, every secret would be zero.
    /// </summary>
    public static bool IsUsable(PublicKey recipient)
    {
        using var probe = DeriveKey(new byte[KeyBytes]);
        return Agree(probe, recipient) is not null;
    }

    /// <summary>Seals with the ephemeral key that <paramref name="material"/> gives: equal input, equal box.</summary>
    public static byte[] Seal(
        PublicKey recipient,
        ReadOnlySpan<byte> material,
        ReadOnlySpan<byte> info,
        ReadOnlySpan<byte> plain,
        ReadOnlySpan<byte> associated = default
    )
    {
        using var ephemeral = DeriveKey(material);
        var agreed = Agree(ephemeral, recipient) ?? throw new CryptographicException("The key is of low order.");
        var box = new byte[Overhead + plain.Length];
        ephemeral.PublicKey.Export(KeyBlobFormat.RawPublicKey).CopyTo(box, 0);
        var (key, nonce) = Schedule(agreed, box.AsSpan(..KeyBytes), recipient, info);
        using var aes = new AesGcm(key, TagBytes);
        aes.Encrypt(nonce, plain, box.AsSpan(KeyBytes..^TagBytes), box.AsSpan(^TagBytes..), associated);
        return box;
    }

    /// <summary>The message, or null if the box was not sealed to this key with this info.</summary>
    public static byte[]? Open(
        Key recipient,
        ReadOnlySpan<byte> info,
        ReadOnlySpan<byte> box,
        ReadOnlySpan<byte> associated = default
    )
    {
        var ephemeral = PublicKey.Import(KeyAgreementAlgorithm.X25519, box[..KeyBytes], KeyBlobFormat.RawPublicKey);
        if (Agree(recipient, ephemeral) is not { } agreed)
        {
            return null;
        }

        var (key, nonce) = Schedule(agreed, box[..KeyBytes], recipient.PublicKey, info);
        using var aes = new AesGcm(key, TagBytes);
        var plain = new byte[box.Length - Overhead];
        try
        {
            aes.Decrypt(nonce, box[KeyBytes..^TagBytes], box[^TagBytes..], plain, associated);
            return plain;
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }

    /// <summary>ExtractAndExpand of section 4.1, and then KeySchedule of section 5.1.</summary>
    private static (byte[] Key, byte[] Nonce) Schedule(
        byte[] agreed,
        ReadOnlySpan<byte> encapsulated,
        PublicKey recipient,
        ReadOnlySpan<byte> info
    )
    {
        byte[] kemContext = [.. encapsulated, .. recipient.Export(KeyBlobFormat.RawPublicKey)];
        var shared = Expand(KemSuite, Extract(KemSuite, [], "eae_prk"u8, agreed), "shared_secret"u8, kemContext, 32);
        byte[] context = [BaseMode, .. NoPskIdHash, .. Extract(Suite, [], "info_hash"u8, info)];
        var secret = Extract(Suite, shared, "secret"u8, []);
        return (Expand(Suite, secret, "key"u8, context, 16), Expand(Suite, secret, "base_nonce"u8, context, 12));
    }

    private static byte[]? Agree(Key own, PublicKey other)
    {
        var exportable = new SharedSecretCreationParameters { ExportPolicy = KeyExportPolicies.AllowPlaintextExport };
        using var agreed = KeyAgreementAlgorithm.X25519.Agree(own, other, in exportable);
        return agreed?.Export(SharedSecretBlobFormat.RawSharedSecret);
    }

    private static byte[] Extract(byte[] suite, byte[] salt, ReadOnlySpan<byte> label, ReadOnlySpan<byte> material) =>
        HKDF.Extract(HashAlgorithmName.SHA256, [.. "HPKE-v1"u8, .. suite, .. label, .. material], salt);

    private static byte[] Expand(byte[] suite, byte[] key, ReadOnlySpan<byte> label, byte[] info, byte length) =>
        HKDF.Expand(HashAlgorithmName.SHA256, key, length, [0, length, .. "HPKE-v1"u8, .. suite, .. label, .. info]);
}
