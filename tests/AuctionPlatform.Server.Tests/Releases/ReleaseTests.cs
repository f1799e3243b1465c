using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Backups;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;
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

    // Raising the version ends this exemption, so no release can lack their fixtures.
    private static string[] NewSinceLastRelease =>
        typeof(Schema).Assembly.GetName().Version!.ToString(3) == "1.0.0"
            ? ["round_amended", "round_unsealed", "trustee_answered"]
            : [];

    public static TheoryData<string> Releases =>
        [.. Directory.GetDirectories(Root).Select(folder => Path.GetFileName(folder))];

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
            var database = new Database(connection, MasterKey.Parse(TestNode.MasterKeyText), NullLoggerFactory.Instance)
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
            AuctionJson.Read<Domain.Accounts.Statement>(Read(release, "acme.statement.json")),
            await bidder.GetStatementAsync("acme")
        );
        SameJson(
            AuditFiles.ReadReceipt(Read(release, "open.receipt-acme.json")),
            await bidder.BidAsync("open", ReleaseWriter.OpenAmount, ReleaseWriter.OpenRequest)
        );
        Assert.Equal(ReleaseWriter.OpenAmount, Assert.Single((await node.Operator.CloseAsync("open")).Awards).Amount);
        Assert.Empty((await node.Operator.ListWebhooksAsync()).Items);
    }

    [Fact]
    public void The_releases_cover_every_type_of_event_and_the_current_version_of_every_mechanism()
    {
        var releases = Directory.GetDirectories(Root).Select(folder => Path.GetFileName(folder)).ToList();
        var backups = string.Concat(
            releases.Select(release => File.ReadAllText(Path.Combine(Root, release, "auction.backup")))
        );
        var types = EventTypes.All.Select(type => type.Name).Except(NewSinceLastRelease);
        var opened = releases.SelectMany(Rounds, (release, round) =>
            (Opened)EntryText.Read(AuditFiles.ReadBundle(Read(release, $"{round}.bundle.json")).Entries[0])
        );

        Assert.All(types, type => Assert.Contains($"\"{type}\"", backups, StringComparison.Ordinal));
        Assert.Superset(
            Auctioneer.Mechanisms.Select(name => (name, Auctioneer.CurrentVersion(name))).ToHashSet(),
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
