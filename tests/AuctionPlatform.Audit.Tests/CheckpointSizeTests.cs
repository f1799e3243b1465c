using System.Security.Cryptography;
using System.Text;
using NSec.Cryptography;

namespace AuctionPlatform.Audit.Tests;

public sealed class CheckpointSizeTests
{
    private static readonly byte[] Secret = SHA256.HashData("seed"u8);
    private static readonly string KeyText = new LogSigner("log", Secret).VerifierKey;

    [Theory]
    [InlineData("12\0")]
    [InlineData("012")]
    [InlineData("+12")]
    public void A_size_has_one_spelling_even_under_a_good_signature(string size)
    {
        var key = VerifierKey.Parse(KeyText);

        Assert.Equal(12, key.OpenLedger(Signed("log", "12")).Size);
        Assert.Throws<VerificationException>(() => key.OpenLedger(Signed("log", size)));
        Assert.Throws<VerificationException>(() => key.Open(Signed("log/spring", size)));
    }

    private static string Signed(string origin, string size)
    {
        using var key = Key.Import(SignatureAlgorithm.Ed25519, Secret, KeyBlobFormat.RawPrivateKey);
        var body = $"{origin}\n{size}\n{Convert.ToBase64String(Secret)}\n";
        var keyId = Convert.FromHexString(KeyText.Split('+')[1]);
        var signature = SignatureAlgorithm.Ed25519.Sign(key, Encoding.UTF8.GetBytes(body));
        return $"{body}\n— log {Convert.ToBase64String([.. keyId, .. signature])}\n";
    }
}
