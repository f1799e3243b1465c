using System.Numerics;
using NSec.Cryptography;

namespace AuctionPlatform.Audit.Tests;

public sealed class PrimitiveTests
{
    [Fact]
    public void Hpke_gives_the_values_of_RFC_9180_appendix_A_1()
    {
        var info = Convert.FromHexString("4f6465206f6e2061204772656369616e2055726e");
        var ikmE = Convert.FromHexString("7268600d403fce431561aef583ee1613527cff655c1343f29812e66706df3234");
        var ikmR = Convert.FromHexString("6db9df30aa07dd42ee5e8181afdb977e538f5e1fec8a06223f33f7013e525037");
        var plain = "Beauty is truth, truth beauty"u8.ToArray();
        using var recipient = Hpke.DeriveKey(ikmR);

        var box = Hpke.Seal(recipient.PublicKey, ikmE, info, plain, "Count-0"u8);

        Assert.Equal(
            "3948cfe0ad1ddb695d780e59077195da6c56506b027329794ab02bca80815c4d",
            Convert.ToHexStringLower(recipient.PublicKey.Export(KeyBlobFormat.RawPublicKey))
        );
        Assert.Equal(
            "37fda3567bdbd628e88668c3c8d7e97d1d1253b6d4ea6d44c150f741f1bf4431"
                + "f938558b5d72f1a23810b4be2ab4f84331acc02fc97babc53a52ae8218a355a96d8770ac83d07bea87e13c512a",
            Convert.ToHexStringLower(box)
        );
        Assert.Equal(plain, Hpke.Open(recipient, info, box, "Count-0"u8));
    }

    [Fact]
    public void A_box_opens_only_unchanged_with_its_own_key_and_info()
    {
        using var recipient = Hpke.DeriveKey(Hall.Bytes("recipient"));
        using var stranger = Hpke.DeriveKey(Hall.Bytes("stranger"));
        var box = Hpke.Seal(recipient.PublicKey, Hall.Bytes("ephemeral"), "info"u8, "share"u8);

        Assert.Null(Hpke.Open(stranger, "info"u8, box));
        Assert.Null(Hpke.Open(recipient, "other"u8, box));
        Assert.Null(Hpke.Open(recipient, "info"u8, new byte[box.Length]));
        for (var bit = 0; bit < 8 * box.Length; bit++)
        {
            var changed = box.ToArray();
            changed[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Null(Hpke.Open(recipient, "info"u8, changed));
        }
    }

    [Fact]
    public void A_share_is_the_polynomial_evaluated_in_the_field_of_AES()
    {
        // FIPS 197, section 4.2: {57} • {83} = {c1}.
        Assert.Equal([0xC1], Shamir.Share([0], [0x57], 0x83));

        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            var terms = new byte[random.Next(1, 8)];
            random.NextBytes(terms);
            var point = (byte)random.Next(1, 256);
            var byHorner = terms.Reverse().Aggregate(0, (sum, term) => LongProduct(sum, point) ^ term);
            Assert.Equal([(byte)byHorner], Shamir.Share(terms.AsSpan(..1), terms.AsSpan(1..), point));
        }
    }

    [Fact]
    public void Any_threshold_of_shares_gives_the_secret_and_one_fewer_do_not()
    {
        var random = new Random(2);
        var secret = Hall.Bytes("secret");
        for (var threshold = 1; threshold <= 7; threshold++)
        {
            var coefficients = new byte[32 * (threshold - 1)];
            random.NextBytes(coefficients);
            for (var subset = 1u; subset < 1 << 7; subset++)
            {
                var shares = Enumerable
                    .Range(1, 7)
                    .Where(point => ((subset >> (point - 1)) & 1) == 1)
                    .Select(point => ((byte)point, Shamir.Share(secret, coefficients, (byte)point)));
                var isEnough = BitOperations.PopCount(subset) >= threshold;
                Assert.Equal(isEnough, secret.SequenceEqual(Shamir.Combine([.. shares])));
            }
        }
    }

    [Fact]
    public void Two_shares_of_a_threshold_of_three_fit_every_secret_exactly_once()
    {
        foreach (var secret in new byte[] { 0, 1, 0xA7 })
        {
            var pairs = Enumerable
                .Range(0, 1 << 16)
                .Select(number => new[] { (byte)number, (byte)(number >> 8) })
                .Select(terms => (Shamir.Share([secret], terms, 1)[0], Shamir.Share([secret], terms, 3)[0]));
            Assert.Equal(1 << 16, pairs.Distinct().Count());
        }
    }

    [Fact]
    public void A_trustees_key_reads_back_and_any_slip_in_copying_it_is_refused()
    {
        var text = Hall.Trustees["a"].PublicKey.ToString();

        Assert.Equal(Hall.Trustees["a"].PublicKey, TrusteeKey.Parse($" {text}\n"));
        for (var place = 0; place < text.Length; place++)
        {
            var slipped = text.Remove(place, 1).Insert(place, text[place] == '1' ? "2" : "1");
            Assert.Throws<FormatException>(() => TrusteeKey.Parse(slipped));
        }
    }

    [Fact]
    public void A_key_of_low_order_is_refused_as_nothing_sealed_to_it_would_be_secret()
    {
        var zero = PublicKey.Import(KeyAgreementAlgorithm.X25519, new byte[32], KeyBlobFormat.RawPublicKey);
        var text = new TrusteeKey("weak", Hall.Trustees["a"].PublicKey.Signing, zero).ToString();

        Assert.Contains("low order", Assert.Throws<FormatException>(() => TrusteeKey.Parse(text)).Message);
    }

    [Fact]
    public void A_cosignature_has_the_form_of_C2SP_and_covers_the_body()
    {
        var trustee = Hall.Trustees["a"];
        var note = Hall.Signer.SignLedger(7, Hall.Bytes("root"));

        var cosigned = trustee.Cosign(note, DateTimeOffset.FromUnixTimeSeconds(1679315147));

        var line = trustee.PublicKey.CosignatureIn(cosigned)!;
        var bytes = Convert.FromBase64String(line.Split(' ')[2]);
        var witness = trustee.PublicKey.WitnessKey.Split('+', 3);
        var tagged = Convert.FromBase64String(witness[2]);
        var id = System.Security.Cryptography.SHA256.HashData([.. "example.org/a\n"u8, .. tagged])[..4];
        var key = PublicKey.Import(SignatureAlgorithm.Ed25519, tagged.AsSpan(1), KeyBlobFormat.RawPublicKey);
        var message = $"cosignature/v1\ntime 1679315147\n{Hall.Key.OpenLedger(cosigned).Body}";
        Assert.Equal((4, Convert.ToHexStringLower(id)), (tagged[0], witness[1]));
        Assert.Equal([.. id, 0, 0, 0, 0, 0x64, 0x18, 0x50, 0xCB], bytes[..12]);
        Assert.True(
            SignatureAlgorithm.Ed25519.Verify(key, System.Text.Encoding.UTF8.GetBytes(message), bytes.AsSpan(12))
        );
        Assert.Null(Hall.Trustees["b"].PublicKey.CosignatureIn(cosigned));
        Assert.Null(trustee.PublicKey.CosignatureIn($"{Hall.Signer.SignLedger(8, Hall.Bytes("root"))}{line}\n"));
    }

    /// <summary>Multiplies as polynomials, and then takes the remainder by long division.</summary>
    private static int LongProduct(int left, int right)
    {
        var product = Enumerable.Range(0, 8).Aggregate(0, (sum, bit) => sum ^ (((right >> bit) & 1) * (left << bit)));
        for (var bit = 14; bit >= 8; bit--)
        {
            product ^= ((product >> bit) & 1) * (0x11B << (bit - 8));
        }

        return product;
    }
}
