using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Fuzzing;

/// <summary>
/// Signs whatever entries the bundle has, as a dishonest operator could, so that every check is reached.
/// </summary>
internal sealed class BundleTarget : Target
{
    private static readonly LogSigner Signer = new("log", SHA256.HashData("seed"u8));
    private static readonly VerifierKey Verifier = VerifierKey.Parse(Signer.VerifierKey);

    public override IEnumerable<byte[]> Seeds =>
        Texts(
            File.ReadAllText("tests/AuctionPlatform.Fuzzing/amended.bundle.json"),
            Released("cancelled.bundle.json"),
            Released("instant.bundle.json"),
            Released("procurement.bundle.json"),
            Released("nash-personal.bundle.json"),
            Released("ef1.private.json"),
            Released("ef1.receipt-acme.json")
        );

    public override void Run(byte[] input)
    {
        MayRefuse<VerificationException>(() => AuditFiles.ReadReceipt(input));
        MayRefuse<VerificationException>(() =>
            BundleVerifier.Verify(Resigned(AuditFiles.ReadBundle(input)), Verifier, allowPartial: true)
        );
    }

    private static AuditBundle Resigned(AuditBundle bundle)
    {
        var tree = new MerkleTree();
        foreach (var entry in bundle.Entries)
        {
            tree.Append(Encoding.UTF8.GetBytes(entry));
        }

        var round = bundle.Checkpoint.Split('\n')[0].Split('/')[^1];
        return bundle with { Checkpoint = Signer.Sign(round, tree.Size, tree.RootAt(tree.Size)) };
    }
}
