using System.Security.Cryptography;
using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Backups;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.Logging.Abstractions;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Releases;

/// <summary>Each folder here was written by a release, through <see cref="ReleaseWriter"/>, and must open for ever. None is ever rewritten.</summary>
public sealed class ReleaseTests(Platform platform)
{
    internal static readonly string Root = Path.Combine(
        Repository.Root,
        "tests",
        "AuctionPlatform.Server.Tests",
        "Releases"
    );

    public static TheoryData<string> Releases =>
        [.. Directory.GetDirectories(Root).Select(folder => Path.GetFileName(folder))];

    /// <summary>Those with a ledger and trustees.</summary>
    public static TheoryData<string> LaterReleases =>
        [.. Directory.GetDirectories(Root).Select(folder => Path.GetFileName(folder)).Except(["1.0.0"])];

    [Theory]
    [MemberData(nameof(Releases))]
    public void A_releases_bundles_and_receipts_still_verify(string release)
    {
        var key = VerifierKey.Parse(File.ReadAllText(Path.Combine(Root, release, "log.key")));
        Assert.NotEmpty(Rounds(release));
        foreach (var round in Rounds(release))
        {
            var bundle = AuditFiles.ReadBundle(Read(release, $"{round}.bundle.json"));
            Assert.Empty(BundleVerifier.Verify(bundle, key).LeftOut);
            foreach (var receipt in Directory.GetFiles(Path.Combine(Root, release), $"{round}.receipt-*.json"))
            {
                BundleVerifier.Verify(bundle, key, AuditFiles.ReadReceipt(File.ReadAllBytes(receipt)));
            }
        }

        var privateCopy = AuditFiles.ReadBundle(Read(release, "ef1.private.json"));
        Assert.NotEmpty(
            BundleVerifier
                .Verify(
                    privateCopy,
                    key,
                    AuditFiles.ReadReceipt(Read(release, "ef1.receipt-acme.json")),
                    allowPartial: true
                )
                .LeftOut
        );
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task A_releases_backup_still_restores_replays_and_goes_on(string release)
    {
        var connection = await platform.CreateDatabaseAsync();
        await using (
            var database = ServerDatabase.Connect(
                connection,
                MasterKey.Parse(TestNode.MasterKeyText),
                NullLoggerFactory.Instance
            )
        )
        {
            await Restore.RunAsync(database, BackupFile.Inspect(Path.Combine(Root, release, "auction.backup")));
        }

        await using var node = await TestNode.StartAsync(connection);
        var folder = Path.Combine(Root, release);
        var hasSeries = File.Exists(Path.Combine(folder, SavedReplies.FileName));
        if (hasSeries)
        {
            await SavedReplies.AssertStillGivenAsync(node, folder);
            (await LedgerSteps.MaintainAsync(connection, ["rebuild"])).Succeeded();
            await SavedReplies.AssertStillGivenAsync(node, folder);
        }

        foreach (var round in Rounds(release))
        {
            var bundle = AuditFiles.ReadBundle(Read(release, $"{round}.bundle.json"));
            SameJson(bundle, await node.Operator.GetAuditBundleAsync(round));
            Assert.True(bundle.Outcome is null || (await node.Operator.ReplayAsync(round)).MatchesRecorded, round);
        }

        var bidder = node.ClientFor(await File.ReadAllTextAsync(Path.Combine(Root, release, "acme.key")));
        SameJson(
            AuctionJson.Read<Statement>(Read(release, "acme.statement.json")),
            await bidder.GetStatementAsync("acme")
        );
        SameJson(
            AuditFiles.ReadReceipt(Read(release, "open.receipt-acme.json")),
            await bidder.BidAsync("open", ReleaseWriter.OpenAmount, ReleaseWriter.OpenRequest)
        );
        Assert.Equal(ReleaseWriter.OpenAmount, Assert.Single((await node.Operator.CloseAsync("open")).Awards).Amount);
        Assert.Empty((await node.Operator.ListWebhooksAsync()).Items);
        if (hasSeries)
        {
            await SeriesAndBillsGoOnAsync(node, release);
        }
    }

    [Theory]
    [MemberData(nameof(LaterReleases))]
    public async Task A_releases_archive_still_verifies_and_its_auditor_and_trustee_go_on(string release)
    {
        using var files = new Scratch();
        var logKey = await File.ReadAllTextAsync(PathOf("log.key"));
        var pins = (await File.ReadAllLinesAsync(PathOf("trustees.pub"))).SelectMany(key => new[] { "--trustee", key });
        (await Run.Auction("verify", PathOf("audit.archive"), "--key", logKey)).Succeeded();
        (await Run.Auction(["verify", PathOf("trustees.bundle.json"), "--key", logKey, .. pins])).Succeeded();

        await using var node = await TestNode.StartAsync(await platform.RestoreAsync(PathOf("auction.backup")));
        await node.InstantRoundAsync();
        File.Copy(PathOf("audit.state"), files.PathOf("state"));
        var audit = await node.AuditAsync(VerifierKey.Parse(logKey), "--state", files.PathOf("state"));
        Assert.Equal(1, (int)audit.Succeeded().Json["verified"]!);

        ReleaseWriter.CopyFolder(PathOf("trustee"), files.PathOf("trustee"));
        var trusteeKey = await File.ReadAllTextAsync(PathOf("trustee.key"));
        string[] once =
        [
            "trustee",
            "run",
            "--once",
            "--data",
            files.PathOf("trustee"),
            "--log-key",
            await node.Operator.GetLogKeyAsync(),
        ];
        (await Run.Auction([.. once, "--url", $"{node.Url}", "--key", trusteeKey])).Succeeded();
        var cosigned = Assert.Single((await node.Operator.ListCosignaturesAsync()).Items);
        Assert.Equal((await node.CheckpointAsync()).Size, cosigned.Size);

        var invitation = await File.ReadAllTextAsync(PathOf("olga.invitation"));
        await RefusedAsync(409, "invitation_used", () => node.Operator.RedeemInvitationAsync(invitation));
        Assert.Equal("olga@example.com", (await node.Operator.GetAccountAsync(Role.Operator, "olga")).Email);

        string PathOf(string name) => Path.Combine(Root, release, name);
    }

    /// <summary>For the releases that have series, bills and prunes.</summary>
    private static async Task SeriesAndBillsGoOnAsync(TestNode node, string release)
    {
        var folder = Path.Combine(Root, release);
        var key = VerifierKey.Parse(await File.ReadAllTextAsync(Path.Combine(folder, "log.key")));
        var proof = AuctionJson.Read<LedgerProof>(Read(release, "drawn.proof.json"));
        EndingCheck.Match(
            AuditFiles.ReadBundle(Read(release, "drawn.bundle.json")),
            EndingCheck.OpenProof(proof, key, "drawn")
        );
        var archive = Path.Combine(folder, "pruned.archive");
        var archived = (await Run.Auction("verify", archive, "--key", $"{key}", "--json")).Succeeded().Json;
        var prune = (await node.Operator.GetPruneStatusAsync()).Latest!;
        Assert.Equal(
            (Convert.ToHexStringLower(SHA256.HashData(Read(release, "pruned.archive"))), (string?)archived["totals"]),
            (prune.Archive, prune.Totals)
        );
        await RefusedAsync(410, "round_pruned", () => node.Operator.GetRoundAsync("pruned-draw"));
        await RefusedAsync(410, "round_pruned", () => node.Operator.GetRoundAsync("pruned-instant"));
        await RefusedAsync(409, "bidder_exists", () => node.Operator.CreateBidderAsync("gone"));

        var acmeKey = await File.ReadAllTextAsync(Path.Combine(folder, "acme.key"));
        var standing = await node.ClientFor(acmeKey).GetStandingBidAsync("weekly");
        var saved = AuditFiles.ReadReceipt(Read(release, "standing.receipt.json"));
        Assert.Equal((saved.Entry, saved.Amount, saved.Salt), (standing.Entry, standing.Amount, standing.Salt));

        // A repeat bills nothing more, and a click on an old draw meets the budget that its period has spent.
        var shop = node.ClientFor(await File.ReadAllTextAsync(Path.Combine(folder, "shop.key")));
        await RefusedAsync(403, "wrong_role", () => shop.PauseSeriesAsync("search"));
        var answers = await shop.DeliverAsync([
            new("first", "delivered", "acme", 1),
            new("late", "drawn-again", "acme", 1),
            new("late", "delivered", "bolt", 1),
        ]);
        Assert.Equal(["233.33", "0.00", "award_voided"], answers.Items.Select(answer => answer.Amount ?? answer.Code));
        var credits = (await node.Operator.LinesAsync("acme")).FindAll(line => line.Kind == BillKind.Credit);
        Assert.Equal(
            credits[0],
            await node.Operator.CreditAsync("acme", BillSteps.Credit(5), ReleaseWriter.OpenRequest)
        );
        Assert.Equal(
            2,
            (await shop.DrawAsync("search", new() { Candidates = [new("bolt")] })).Outcome!.Awards.Single().Amount
        );

        using var files = new Scratch();
        File.Copy(Path.Combine(folder, "audit.state"), files.PathOf("state"));
        (await node.AuditAsync(key, "--state", files.PathOf("state"))).Succeeded();
        Assert.Empty((await node.AuditAsync(key)).Succeeded().Json["unchecked"]!.AsArray());
        (await Run.Auction("audit", "--log-key", $"{key}", "--url", $"{node.Url}", "--key", acmeKey)).Succeeded();
    }

    private static string[] Rounds(string release) =>
        [
            .. Directory
                .GetFiles(Path.Combine(Root, release), "*.bundle.json")
                .Select(path => Path.GetFileName(path)[..^".bundle.json".Length]),
        ];

    private static byte[] Read(string release, string name) => File.ReadAllBytes(Path.Combine(Root, release, name));
}
