using System.Reflection;
using System.Text.Json.Serialization;
using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Backups;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;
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

    [Fact]
    public void The_releases_cover_every_type_of_event_and_the_current_version_of_every_mechanism()
    {
        var releases = Directory.GetDirectories(Root).Select(folder => Path.GetFileName(folder)).ToList();
        var backups = string.Concat(
            releases.Select(release => File.ReadAllText(Path.Combine(Root, release, "auction.backup")))
        );
        var opened = releases.SelectMany(Rounds, (release, round) =>
            (Opened)EntryText.Read(AuditFiles.ReadBundle(Read(release, $"{round}.bundle.json")).Entries[0])
        );

        // What a format that is not yet released adds joins the files when the version is raised.
        var newestFormat = opened.Max(EntryFormat.Of);
        var unreleased = EntryTypes.All.Where(type => type.SinceFormat > newestFormat).Select(type => type.StoredName);
        string[] ofFormat3 =
        [
            new BillEntered().Type,
            new PruneChanged().Type,
            new RoundsPruned().Type,
            "series_entered",
            "series_summed",
            "draws_stored",
        ];
        var unreleasedOfStreams = newestFormat < 3 ? ofFormat3 : [];
        var types = EventTypes.All.Select(type => type.Name).Except([.. unreleased, .. unreleasedOfStreams]);
        Assert.All(types, type => Assert.Contains($"\"{type}\"", backups, StringComparison.Ordinal));
        Type[] unreleasedOfAccounts = newestFormat < 3 ? [typeof(Renamed), typeof(Erased)] : [];
        var changes = typeof(AccountEntry).GetCustomAttributes<JsonDerivedTypeAttribute>();
        Assert.All(changes.ExceptBy(unreleasedOfAccounts, change => change.DerivedType), change =>
            Assert.Contains($"\\\"type\\\":\\\"{change.TypeDiscriminator}\\\"", backups, StringComparison.Ordinal)
        );

        var released = Auctioneer.Mechanisms.Where(name =>
            EntryFormat.OfTerms(new() { Mechanism = name, Goods = [] }) <= newestFormat
        );
        Assert.Superset(
            released.Select(name => (name, Auctioneer.CurrentVersion(name))).ToHashSet(),
            opened.Select(entry => (entry.Terms.Mechanism, entry.MechanismVersion)).ToHashSet()
        );
    }

    private static string[] Rounds(string release) =>
        [
            .. Directory
                .GetFiles(Path.Combine(Root, release), "*.bundle.json")
                .Select(path => Path.GetFileName(path).Split('.')[0]),
        ];

    private static byte[] Read(string release, string name) => File.ReadAllBytes(Path.Combine(Root, release, name));
}
