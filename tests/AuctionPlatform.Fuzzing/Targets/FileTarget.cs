using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Audit.Tests;
using AuctionPlatform.Cli;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Backups;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Fuzzing;

/// <summary>
/// The files that operators, auditors and trustees keep. The first byte chooses the kind. One that ends in a checksum
/// is read as it is, and again below a checksum that vouches for it.
/// </summary>
internal sealed class FileTarget : Target
{
    private const string Round = "spring";

    private static readonly ScriptedNode Node = new(Scripts.Created + Scripts.Spring + Scripts.Corrections);
    private static readonly string RecordName = $"{Convert.ToHexStringLower(Hall.Bytes(Round))}.json";

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    private enum Kind
    {
        Backup,
        Archive,
        State,
        TrusteeKey,
        TrusteeRecord,
    }

    public override IEnumerable<byte[]> Seeds
    {
        get
        {
            var backup = File.ReadAllLines(PathOfReleased("1.1.0", "auction.backup"));
            var ending = new LedgerLeaf
            {
                Type = LeafType.Settled,
                Round = Round,
                Size = 6,
                At = Hall.Deadline,
            };
            yield return Seed(
                Kind.Backup,
                [backup[0].Replace("backup/2", "backup/3").Replace("Version\":2", "Version\":3"), backup[1]]
            );
            yield return Seed(Kind.Backup, [backup[0], backup[^2], backup[^1]]);
            foreach (var script in Scripts.Honest)
            {
                var archive = new ScriptedNode(script)
                    .ArchiveAsync(new(From: ScriptedNode.February))
                    .GetAwaiter()
                    .GetResult()
                    .Archive;
                yield return Seed(Kind.Archive, Encoding.UTF8.GetString(archive).Split('\n')[..^2]);
            }

            Node.AuditAsync(new(To: ScriptedNode.February.AddDays(3)), PathOf("state")).GetAwaiter().GetResult();
            yield return Seed(Kind.State, File.ReadAllLines(PathOf("state"))[..^1]);
            yield return Seed(Kind.TrusteeKey, [Checks.Json(new TrusteeSecret("example.org/a", Hall.Bytes("a")))]);
            yield return Seed(
                Kind.TrusteeRecord,
                [Checks.Json(new ApprovalRecord(Round, new("hash", Hall.Deadline), ending))]
            );
            yield return Seed(
                Kind.TrusteeRecord,
                [Checks.Json(new RoundRecord(Round, "closing\n\n", Hall.Deadline) { Threshold = 2, Ending = ending })]
            );
            yield return Seed(
                Kind.TrusteeRecord,
                [Checks.Json(new LedgerRecord($"{Hall.Key}", Hall.Signer.SignLedger(1, Hall.Bytes("a"))))]
            );
        }
    }

    public override void Run(byte[] input)
    {
        if (input is not [var choice, .. var bytes])
        {
            return;
        }

        switch ((Kind)(choice % Enum.GetValues<Kind>().Length))
        {
            case Kind.Backup:
                InspectBackup(bytes);
                InspectBackup(WithTrailer(bytes, $"\"events\":{bytes.AsSpan().Count((byte)'\n') - 1},"));
                break;
            case Kind.Archive:
                VerifyArchive(bytes);
                VerifyArchive(WithTrailer(bytes));
                break;
            case Kind.State:
                GoOnFromState(bytes);
                GoOnFromState(WithTrailer(bytes));
                break;
            case Kind.TrusteeKey:
                Write("key/trustee.key", bytes);
                MayRefuse<CommandException>(() => TrusteeFolder.Open(PathOf("key")).Dispose());
                break;
            default:
                ReadRecords(bytes);
                break;
        }
    }

    private static byte[] Seed(Kind kind, string[] lines) =>
        [(byte)kind, .. Encoding.UTF8.GetBytes($"{string.Join('\n', lines)}\n")];

    private static byte[] WithTrailer(byte[] lines, string fields = "") =>
        [
            .. lines,
            .. Encoding.UTF8.GetBytes($"{{{fields}\"sha256\":\"{Convert.ToBase64String(SHA256.HashData(lines))}\"}}\n"),
        ];

    private static void VerifyArchive(byte[] bytes) =>
        MayRefuse<VerificationException>(() => ScriptedNode.VerifyAsync(bytes).GetAwaiter().GetResult());

    private string PathOf(string name) => Path.Combine(_folder, name);

    private string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    private void InspectBackup(byte[] bytes) =>
        MayRefuse<StartupException>(() =>
        {
            var backup = BackupFile.Inspect(Write("backup", bytes));
            Require(backup.Events >= 0, "A count of events is not negative.");
            Require(
                backup.Lines().Count() <= backup.Events + backup.Rows,
                "No line is restored that the trailer did not count."
            );
        });

    private void GoOnFromState(byte[] bytes)
    {
        AuditState? state = null;
        MayRefuse<FormatException>(() => state = AuditState.Read(Write("state", bytes)));
        if (state is not null)
        {
            Node.AuditAsync(Period.Always, PathOf("state")).GetAwaiter().GetResult();
        }
    }

    private void ReadRecords(byte[] bytes)
    {
        Write("trustee/trustee.key", Encoding.UTF8.GetBytes(Checks.Json(new TrusteeSecret("a", Hall.Bytes("a")))));
        Write("trustee/ledger.json", bytes);
        Write($"trustee/unfinished/{RecordName}", bytes);
        Write($"trustee/approved/{RecordName}", bytes);
        using var folder = TrusteeFolder.Open(PathOf("trustee"));
        const string Rule = "A damaged record does not pass for none.";
        MayRefuse<CommandException>(() => Require(folder.Ledger is not null, Rule));
        MayRefuse<CommandException>(() => Require(folder.Find(Round) is not null, Rule));
        MayRefuse<CommandException>(() => Require(folder.FindApproval(Round) is not null, Rule));
    }
}
