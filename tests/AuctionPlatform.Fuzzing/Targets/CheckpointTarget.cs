using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Audit;
using NSec.Cryptography;

namespace AuctionPlatform.Fuzzing;

/// <summary>Reads the input as a key, as a note, and as the body of a note that the log's key has signed.</summary>
internal sealed class CheckpointTarget : Target
{
    private const string LogName = "log";

    private static readonly byte[] Secret = SHA256.HashData("seed"u8);
    private static readonly LogSigner Signer = new(LogName, Secret);
    private static readonly VerifierKey Verifier = VerifierKey.Parse(Signer.VerifierKey);
    private static readonly Key SigningKey = Key.Import(
        SignatureAlgorithm.Ed25519,
        Secret,
        KeyBlobFormat.RawPrivateKey
    );

    public override IEnumerable<byte[]> Seeds
    {
        get
        {
            var note = Signer.Sign("spring", 12, Secret);
            var ofLedger = Signer.SignLedger(12, Secret);
            var handover = KeyHandover.Sign(Signer, new LogSigner(LogName, SHA256.HashData(Secret)), 12, Secret);
            string[] notes = [note, $"{note}— witness AAAAAAAA\n", ofLedger, handover];
            return Texts([Signer.VerifierKey, .. notes, .. notes.Select(BodyOf).Distinct()]);
        }
    }

    public override void Run(byte[] input)
    {
        var text = Encoding.UTF8.GetString(input);
        MayRefuse<FormatException>(() => VerifierKey.Parse(text));
        Open(text);
        Open(Signed(text));
    }

    private static void Open(string note)
    {
        MayRefuse<VerificationException>(() =>
        {
            var checkpoint = Verifier.Open(note);
            var canonical = Signer.Sign(checkpoint.Round, checkpoint.Size, checkpoint.Root.Span);
            Require(BodyOf(note) == BodyOf(canonical), "A checkpoint has one spelling.");
        });
        MayRefuse<VerificationException>(() =>
            Require(Verifier.OpenLedger(note).Body == BodyOf(note), "The ledger's checkpoint has one spelling.")
        );
        MayRefuse<VerificationException>(() => LogKeys.Follow(Verifier, [note]));
    }

    private static string BodyOf(string note) => note[..(note.LastIndexOf("\n\n", StringComparison.Ordinal) + 1)];

    private static string Signed(string body)
    {
        var keyId = Convert.FromHexString(Signer.VerifierKey.Split('+')[1]);
        var signature = SignatureAlgorithm.Ed25519.Sign(SigningKey, Encoding.UTF8.GetBytes(body));
        return $"{body}\n— {LogName} {Convert.ToBase64String([.. keyId, .. signature])}\n";
    }
}
