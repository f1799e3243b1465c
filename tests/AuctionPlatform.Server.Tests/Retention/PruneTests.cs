using System.Security.Cryptography;
using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Tests.Accounts;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Releases;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using AuctionPlatform.Testing;
using Microsoft.Extensions.Logging;
using static AuctionPlatform.Server.Tests.Ledger.LedgerSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Retention;

public sealed class PruneTests(Platform platform) : IDisposable
{
    private readonly Scratch _files = new();
    private readonly JumpingClock _clock = new();

    private string Archive => _files.PathOf("archive");

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task A_prune_moves_old_rounds_to_an_archive_and_keeps_their_ids_leaves_and_totals()
    {
        await using var node = await platform.StartNodeAsync(_clock);
        var (key, state) = (await node.LogKeyAsync(), _files.PathOf("state"));
        var (winner, rival) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        await node.Operator.RenameAccountAsync(Role.Bidder, winner.Id, "Acme Roads");
        var (old, delivered, published) = await PlayOldRoundsAsync(node, winner, rival);
        var stillOpen = await node.Operator.OpenRoundAsync();
        (await node.AuditAsync(key, "--state", state)).Succeeded();
        var before = _clock.GetUtcNow();
        (await node.PruneAsync(before, Archive)).Failed(1, "keeps every round for 30 days");
        _clock.Jump(PruneSteps.PastKeeping);
        var late = await node.DeliverAsync("late", delivered, winner.Id, 5);
        var reoffer = TestNode.Round(100) with
        {
            Goods = [new("g2", 100)],
            Reoffers = delivered,
            Bids = [new(winner.Id, 2)],
        };
        var young = (await node.Operator.CreateRoundAsync(reoffer)).Id;
        var (totals, leaves) = (await node.TotalsAsync(winner.Id, rival.Id), await node.LeafTextsAsync());
        await node.Operator.GetRoundAsync(old[0]);

        var pruned = (await node.PruneAsync(before, Archive)).Json;

        var hash = Convert.ToHexStringLower(SHA256.HashData(await File.ReadAllBytesAsync(Archive)));
        Assert.Equal((old.Length, hash), ((int)pruned["rounds"]!, (string?)pruned["archive"]));
        Assert.Equal(leaves, (await node.LeafTextsAsync()).SkipLast(1));
        Assert.Equal(hash, (await node.LeavesAsync())[^1].Prune!.Archive);
        Assert.DoesNotContain("Acme Roads", await File.ReadAllTextAsync(Archive));
        var verified = (await Run.Auction("verify", Archive, "--key", $"{key}", "--json")).Json;
        Assert.Equal(
            (old.Length, (string?)pruned["totals"]),
            ((int)verified["verified"]!, (string?)verified["totals"])
        );
        Assert.Equal(["ledger"], await node.TablesWithAsync(string.Join('|', old.Except([delivered, published]))));
        Assert.Equal(
            ["0"],
            await node.SqlAsync(
                "select (select count(*) from auction.guests) + (select count(*) from auction.entrants)"
            )
        );
        await AssertPrunedAsync(node);

        Assert.Equal("round_pruned", (await node.DeliverAsync("too-late", delivered, winner.Id, 1)).Code);
        Assert.Equal(late, await node.DeliverAsync("late", delivered, winner.Id, 5));
        Assert.Empty((await node.Operator.GetRoundBillingAsync(young)).Unsold);
        Assert.Equal(1, (await node.Operator.BacktestAsync(new()))[0].Rounds);
        Assert.Equal(old.Length, (int)(await node.RunAsync("rounds", "replay", "--all", "--json")).Json["pruned"]!);
        Assert.Equal(1, (int)(await node.AuditAsync(key, "--state", state)).Json["verified"]!);
        (await Run.Auction("audit", "--log-key", $"{key}", "--url", $"{node.Url}", "--key", winner.Key)).Succeeded();
        Assert.Contains("pruned round", (await node.RunAsync("bills", "--csv")).Succeeded().Output);
        using var console = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        (await console.GetAsync($"/rounds/{old[0]}")).Has(410, hash);
        (await console.GetAsync($"/bidders/{winner.Id}/statement")).Has(200, "pruned round");
        (await console.GetAsync("/audit?from=")).Has(200, "Nothing is at fault");

        // The same command again changes nothing, and no other may write over the archive.
        Assert.Equal(hash, (string?)(await node.PruneAsync(before, Archive)).Json["archive"]);
        (await node.PruneAsync(before.AddHours(1), Archive)).Failed(2, "only copy");
        (await node.RunAsync("audit", "--log-key", $"{await node.LogKeyAsync()}", "--output", Archive)).Failed(
            2,
            "only copy"
        );
        Assert.Equal(0, (int)(await node.PruneAsync(before, _files.PathOf("none"))).Json["rounds"]!);
        Assert.Equal(leaves.Count + 1, (await node.CheckpointAsync()).Size);

        (await MaintainAsync(node.ConnectionString, ["rebuild"])).Succeeded();
        await AssertPrunedAsync(node);
        await using var moved = await RestoreAndRotateAsync(node);
        await AssertPrunedAsync(moved);

        async Task AssertPrunedAsync(TestNode on)
        {
            foreach (var id in old)
            {
                foreach (var route in (string[])["", "?at=1", "/outcome", "/audit", "/proof", "/events"])
                {
                    (await on.SendAsync("GET", $"/v1/rounds/{id}{route}", TestNode.OperatorKey)).IsProblem(
                        410,
                        "round_pruned",
                        hash
                    );
                }

                var again = TestNode.Round(1) with { Id = id };
                await RefusedAsync(410, "round_pruned", () => on.Operator.CreateRoundAsync(again));
                await RefusedAsync(410, "round_pruned", () =>
                    on.Operator.CreateRoundAsync(again with { Bids = [new("acme", 1)] })
                );
            }

            await RefusedAsync(410, "round_pruned", () => on.Anyone().GetOutcomeAsync(published));
            await RefusedAsync(401, "missing_key", () => on.Anyone().GetOutcomeAsync(old[0]));
            Assert.Equal([stillOpen, young], (await on.Operator.ListRoundsAsync()).Items.Select(round => round.Id));
            Assert.Equal(stillOpen, (await on.Operator.FollowAsync(0).FirstAsync()).Round);
            Assert.Equal(totals, await on.TotalsAsync(winner.Id, rival.Id));
            Assert.Equal(["operator log.pruned"], await on.Operator.DeedsAsync(hash));
            var audit = (await on.AuditAsync(key)).Json;
            Assert.Equal(
                (old.Length, 1, "[]"),
                ((int)audit["pruned"]!, (int)audit["verified"]!, audit["unchecked"]!.ToJsonString())
            );
        }
    }

    [Fact]
    public async Task An_audit_tells_a_prune_from_a_deletion_and_from_a_false_sum_and_a_fault_stops_the_next_prune()
    {
        await using var node = await platform.StartNodeAsync(_clock);
        var key = await node.LogKeyAsync();
        await node.InstantRoundAsync();
        var before = _clock.GetUtcNow();
        var deleted = await node.InstantRoundAsync();
        _clock.Jump(PruneSteps.PastKeeping);
        var early = await node.Operator.GetLedgerCheckpointAsync();
        (await node.PruneAsync(before, Archive)).Succeeded();

        var request = new NewPrune(new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero), early, new('a', 64), new('b', 64));
        var otherLog = await (await platform.SharedNodeAsync()).Operator.GetLedgerCheckpointAsync();
        var auditor = await node.NewAuditorAsync();
        await RefusedAsync(403, "wrong_role", () => auditor.Client.PruneAsync(request));
        await RefusedAsync(400, "bad_input", () => node.Operator.PruneAsync(request with { Archive = "a" }));
        await RefusedAsync(422, "too_young", () =>
            node.Operator.PruneAsync(request with { Before = request.Before.AddYears(100) })
        );
        await RefusedAsync(409, "prune_conflict", () => node.Operator.PruneAsync(request));
        await RefusedAsync(409, "prune_conflict", () =>
            node.Operator.PruneAsync(request with { Checkpoint = otherLog })
        );
        await RefusedAsync(409, "prune_conflict", () =>
            node.Operator.PruneAsync(request with { Checkpoint = "no note" })
        );

        await node.SqlAsync("update auction.awards set charge = '40.00' where pruned is not null and bidder = 'acme'");
        (await node.AuditAsync(key)).Names(Prune.LogName, "bidder/acme");
        (await MaintainAsync(node.ConnectionString, ["rebuild"])).Succeeded();
        (await node.AuditAsync(key)).Succeeded();

        await node.CutAsync($"round/{deleted}", 0);
        await RefusedAsync(409, "round_damaged", () => node.Operator.GetAuditBundleAsync(deleted));
        (await node.AuditAsync(key)).Names($"round/{deleted}");
        (await node.PruneAsync(before.AddHours(1), _files.PathOf("next"))).Failed(1, "Nothing was pruned", deleted);
        Assert.Equal([Archive], Directory.GetFiles(_files.Folder));

        // The node can be made to say that it is pruned, but the signed leaves do not.
        await node.SqlAsync($"update auction.ledger set ended_at = '2020-01-01' where stream = 'round/{deleted}'");
        await RefusedAsync(410, "round_pruned", () => node.Operator.GetAuditBundleAsync(deleted));
        Assert.Contains("records no prune of it", (await node.AuditAsync(key)).Faults()[$"round/{deleted}"].Single());
    }

    [Theory]
    [MemberData(nameof(ReleaseTests.Releases), MemberType = typeof(ReleaseTests))]
    public async Task A_releases_rounds_are_pruned_and_its_statement_keeps_its_totals(string release)
    {
        var backup = Path.Combine(ReleaseTests.Root, release, "auction.backup");
        _clock.Jump(TimeSpan.FromDays(10 * 365));
        await using var node = await TestNode.StartAsync(await platform.RestoreAsync(backup), _clock);
        await node.Operator.GetRoundAsync("open");
        var totals = await node.TotalsAsync("acme");
        var earlier = (await node.Operator.GetPruneStatusAsync()).Latest?.Rounds ?? 0;

        var pruned = (await node.PruneAsync(_clock.GetUtcNow() - PruneSteps.PastKeeping, Archive)).Json;

        Assert.Equal(totals, await node.TotalsAsync("acme"));
        Assert.Equal(
            ["round/open"],
            await node.SqlAsync(
                "select distinct stream_id from auction.mt_events where stream_id ~ '^(round|answers)/'"
            )
        );
        var audit = (await node.AuditAsync(await node.LogKeyAsync())).Json;
        Assert.Equal(earlier + (int)pruned["rounds"]!, (int)audit["pruned"]! + (int)audit["prunedDraws"]!);
    }

    private static async Task<(string[] All, string Delivered, string Published)> PlayOldRoundsAsync(
        TestNode node,
        TestAccount winner,
        TestAccount rival
    )
    {
        var settled = await node.SettledRoundAsync(winner, rival);
        var invited = TestNode.Round(1) with { Roster = [new(winner.Id)] };
        var cancelled = (await node.Operator.CreateRoundAsync(invited)).Id;
        await node.Operator.AmendAsync(cancelled, new("One more.") { Invite = [new(rival.Id)] });
        await winner.Client.BidAsync(cancelled, 3);
        await node.Operator.CancelAsync(cancelled);

        var delivered = (await node.Operator.CreateRoundAsync(BillSteps.ByDelivery(winner.Id, rival.Id))).Id;
        await node.DeliverAsync("early", delivered, winner.Id, 10);
        await node.Operator.VoidAwardAsync(delivered, rival.Id, "It defaulted.");

        var open = TestNode.Round(3, 1) with
        {
            Disclosure = Disclosure.Open,
            Bids = [new(winner.Id, 7), new(rival.Id, 3)],
        };
        var published = (await node.Operator.CreateRoundAsync(open)).Id;
        return ([settled, cancelled, delivered, published, await node.InstantRoundAsync()], delivered, published);
    }

    private async Task<TestNode> RestoreAndRotateAsync(TestNode node)
    {
        var newKey = Convert.ToBase64String(SHA256.HashData("another"u8));
        (await MaintainAsync(node.ConnectionString, ["backup", _files.PathOf("backup")])).Succeeded();
        var database = await platform.RestoreAsync(_files.PathOf("backup"));
        (await RotationTests.RotateAsync(database, TestNode.MasterKeyText, newKey)).Succeeded();
        return await TestNode.StartAsync(
            new()
            {
                ConnectionString = database,
                MasterKey = MasterKey.Parse(newKey),
                OperatorKey = TestNode.OperatorKey,
                Urls = "http://127.0.0.1:0",
                LogLevel = LogLevel.Error,
                Time = _clock,
            }
        );
    }
}
