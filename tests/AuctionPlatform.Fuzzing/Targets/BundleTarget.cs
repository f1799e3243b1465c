using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Audit.Tests;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Fuzzing;

/// <summary>
/// Signs whatever entries the bundle has, as a dishonest operator and its trustees could, so that every check is
/// reached. The same entries then go to a bidder as signed terms, and to a trustee as a closing. A receipt is signed too.
/// </summary>
internal sealed class BundleTarget : Target
{
    private static readonly AuditBundle OfSeries = new ScriptedHistory(Scripts.Series).Bundles["d3"];

    public override IEnumerable<byte[]> Seeds =>
        Texts(
            File.ReadAllText("tests/AuctionPlatform.Fuzzing/amended.bundle.json"),
            Released("cancelled.bundle.json"),
            Released("procurement.bundle.json"),
            Released("nash-personal.bundle.json"),
            Released("ef1.receipt-acme.json"),
            Checks.Json(Settled("capacity")),
            Checks.Json(Operator.PrivateCopy(Settled("capacity"), "bolt")),
            Checks.Json(Settled("positions")),
            Checks.Json(OfSeries),
            Checks.Json(WithTrustees(roundKeys: false)),
            Checks.Json(WithTrustees(roundKeys: true)),
            Checks.Json(
                new Receipt(
                    "series/ads",
                    "bolt",
                    2,
                    new ScriptedHistory(Scripts.Created).SeriesLog[2],
                    "",
                    [],
                    "2",
                    Convert.ToBase64String(ScriptedHistory.Salt)
                )
            )
        );

    public override void Run(byte[] input)
    {
        MayRefuse<VerificationException>(() => Check(AuditFiles.ReadReceipt(input)));
        MayRefuse<VerificationException>(() => Check(AuditFiles.ReadBundle(input)));
    }

    private static string Released(string name) => File.ReadAllText(PathOfReleased("1.0.0", name));

    private static AuditBundle Settled(string mechanism) => Rounds.Bidding(Rounds.Named(mechanism)).Server.Settle();

    private static AuditBundle WithTrustees(bool roundKeys)
    {
        var hall = new Hall(roundKeys: roundKeys);
        hall.Bid("acme", 5);
        hall.Bid("bolt", 0.5m);
        if (roundKeys)
        {
            hall.Propose(new("A better name") { Title = "Tender" });
            hall.Approve("a");
            hall.Approve("b");
        }

        return hall.Settle("ac");
    }

    private static void Check(Receipt receipt)
    {
        var index = Math.Clamp(receipt.Index, 0, 10);
        var tree = FinishedLog.TreeOf([.. Enumerable.Repeat(receipt.Entry, index + 1)]);
        var signed = receipt with
        {
            Checkpoint = Hall.Signer.Sign(receipt.Round, tree.Size, tree.RootAt(tree.Size)),
            Proof = tree.InclusionProof(index, tree.Size),
        };
        ReceiptVerifier.Verify(signed, Hall.Key);
        var verified = BundleVerifier.Verify(OfSeries, Hall.Key, signed);
        verified.RequireTerms(verified.TermsDigest!, signed);
    }

    private static void Check(AuditBundle bundle)
    {
        var round = bundle.Checkpoint.Split('\n')[0].Split('/')[^1];
        var entries = SignedByTrustees(bundle.Entries, round);
        MayRefuse<VerificationException>(() =>
            BundleVerifier.Verify(Operator.Resign(bundle, entries, round), Hall.Key, allowPartial: true)
        );

        var untilClose = entries.TakeWhile(text => Read(text) is not (Closed or Cancelled)).ToList();
        MayRefuse<VerificationException>(() => Approve(untilClose));
        var closed = Operator.Resign(bundle, entries.Take(untilClose.Count + 1), round);
        var closing = ClosedRound.Verify(new(closed.Entries, closed.Checkpoint, Envelopes: []), Hall.Key);
        Hall.Trustees["a"].Release(closing, recorded: null, Hall.Deadline);
    }

    // The log is cut before the last approval, so that the trustee has something to decide.
    private static void Approve(List<string> entries)
    {
        var last = entries.FindLastIndex(text => Read(text) is Approved);
        if (last > 0)
        {
            Hall.Trustees["b"]
                .Approve(Hall.TermsOf(entries[..last]), approved: null, recorded: null, Hall.Deadline.AddHours(-1));
        }
    }

    private static Entry Read(string text) => FinishedLog.ReadEntry(text, "An entry");

    private static List<string> SignedByTrustees(IReadOnlyList<string> texts, string round)
    {
        List<string> signed = [];
        var origin = $"{Hall.Key.LogName}/{round}";
        foreach (var text in texts)
        {
            signed.Add(
                Read(text) switch
                {
                    Approved approved when signed.Count > 0 => EntryText.Write(
                        approved with
                        {
                            Signature = Hall.SignAs(approved.Trustee, StatementOf(approved)),
                        }
                    ),
                    Unsealed unsealed => EntryText.Write(
                        unsealed with
                        {
                            Releases = [.. unsealed.Releases.Select(Resigned)],
                        }
                    ),
                    _ => text,
                }
            );
        }

        return signed;

        byte[] StatementOf(Approved approved) =>
            approved.RoundKey is { } roundKey
                ? Statements.Approval(origin, LeafHash(signed[0]), roundKey)
                : Statements.Amendment(
                    origin,
                    TermsDigests.Of(signed.Where(text => Read(text) is Opened or Amended).Select(LeafHash)),
                    LeafHash(signed.FindLast(text => Read(text) is Proposed) ?? "")
                );

        SignedRelease Resigned(SignedRelease release)
        {
            var closing = $"{origin}\n{signed.Count}\n{ScriptedHistory.RootOf(signed)}\n";
            var hasRoundKeys = signed.Exists(text => Read(text) is Approved);
            var statement = hasRoundKeys
                ? Statements.KeyRelease(closing)
                : Statements.Release(closing, release.Complaints);
            return release with { Signature = Hall.SignAs(release.Trustee, statement) };
        }

        static byte[] LeafHash(string text) => MerkleProof.LeafHash(Encoding.UTF8.GetBytes(text));
    }
}
