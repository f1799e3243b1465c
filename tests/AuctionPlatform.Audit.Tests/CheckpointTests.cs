using System.Security.Cryptography;

namespace AuctionPlatform.Audit.Tests;

public sealed class CheckpointTests
{
    private static readonly byte[] Root = SHA256.HashData("root"u8);
    private static readonly LogSigner Signer = new("example.org/log", SHA256.HashData("seed"u8));
    private static readonly LogSigner Stranger = new("example.org/log", SHA256.HashData("another seed"u8));
    private static readonly VerifierKey Key = VerifierKey.Parse(Signer.VerifierKey);
    private static readonly string Note = Signer.Sign("spring", 12, Root);

    [Fact]
    public void A_checkpoint_opens_to_what_was_signed()
    {
        var checkpoint = Key.Open(Note);

        Assert.Equal(("spring", 12), (checkpoint.Round, checkpoint.Size));
        Assert.Equal(Root, checkpoint.Root.ToArray());
        Assert.StartsWith($"example.org/log/spring\n12\n{Convert.ToBase64String(Root)}\n\n— example.org/log ", Note);
    }

    [Fact]
    public void No_character_of_a_checkpoint_can_be_changed_or_dropped()
    {
        for (var at = 0; at < Note.Length; at++)
        {
            var shorter = Note.Remove(at, 1);
            Assert.Throws<VerificationException>(() => Key.Open(shorter));
            Assert.Throws<VerificationException>(() => Key.Open(shorter.Insert(at, $"{(char)(Note[at] ^ 1)}")));
        }
    }

    [Fact]
    public void Another_key_of_the_same_name_opens_nothing() =>
        Assert.Contains(
            "no signature by the key",
            Assert.Throws<VerificationException>(() => Key.Open(Stranger.Sign("spring", 12, Root))).Message
        );

    [Fact]
    public void The_signature_of_a_witness_is_passed_over() =>
        Assert.Equal(12, Key.Open(Note + Stranger.Sign("spring", 12, Root).Split("\n\n")[1]).Size);

    [Fact]
    public void Signing_from_many_threads_gives_one_text() =>
        Assert.All(ParallelEnumerable.Range(0, 200).Select(_ => Signer.Sign("spring", 12, Root)), note =>
            Assert.Equal(Note, note)
        );

    [Fact]
    public void No_character_of_a_verifier_key_can_be_dropped()
    {
        Assert.Equal(Signer.VerifierKey, VerifierKey.Parse($" {Signer.VerifierKey}\r\n").ToString());
        Assert.All(Enumerable.Range(0, Signer.VerifierKey.Length), at =>
            Assert.Throws<FormatException>(() => VerifierKey.Parse(Signer.VerifierKey.Remove(at, 1)))
        );
    }
}
