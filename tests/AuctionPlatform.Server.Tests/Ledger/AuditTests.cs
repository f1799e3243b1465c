using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Server.Tests.Releases;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Npgsql;
using static AuctionPlatform.Server.Tests.Ledger.LedgerSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Ledger;

/// <summary>
/// <c>auction audit</c> against real nodes, whose databases someone without the master key has changed.
/// </summary>
public sealed class AuditTests(Platform platform) : IDisposable
{
    private readonly Scratch _files = new();

    private string State => _files.PathOf("audit.state");

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task A_state_spares_what_was_verified_and_an_archive_verifies_with_no_server_unless_it_is_changed()
    {
        var archive = _files.PathOf("all.archive");
        await using var node = await platform.StartNodeAsync();
        var key = await node.LogKeyAsync();
        Assert.Equal((0, 0), Counts(await node.AuditAsync(key, "--state", State)));

        var first = await node.SettledRoundAsync(await node.NewBidderAsync(), await node.NewBidderAsync());
        var open = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        var between = $"{DateTimeOffset.UtcNow:O}";
        await node.InstantRoundAsync();
        Assert.Equal((1, 2), Counts(await node.AuditAsync(key, "--state", State, "--to", between)));
        Assert.Equal((1, 2), Counts(await node.AuditAsync(key, "--state", State, "--from", between)));

        await node.Operator.CancelAsync(open);
        Assert.Equal((1, 0), Counts(await node.AuditAsync(key, "--state", State)));
        Assert.Equal((0, 0), Counts(await node.AuditAsync(key, "--state", State)));
        Assert.Equal((1, 2), Counts(await node.AuditAsync(key, "--state", State, "--to", between)));
        Assert.Equal((3, 4), Counts(await node.AuditAsync(key, "--state", State, "--output", archive)));

        var bundle = _files.Write("bundle", Json(await node.Operator.GetAuditBundleAsync(first)));
        var proof = _files.Write("proof", (await node.RunAsync("ledger", "proof", first)).Output);
        var otherProof = _files.Write("other", (await node.RunAsync("ledger", "proof", open)).Output);
        await node.DisposeAsync();

        (await Run.Auction("verify", bundle, "--key", $"{key}", "--proof", proof)).Succeeded();
        (await Run.Auction("verify", bundle, "--key", $"{key}", "--proof", otherProof)).Failed(1, "not the ending");
        Assert.Equal((3, 4), Counts(await Run.Auction("verify", archive, "--key", $"{key}", "--json")));
        Assert.DoesNotContain(" 0 lines", (await Run.Auction("verify", archive, "--key", $"{key}")).Succeeded().Output);
        var lines = await File.ReadAllLinesAsync(archive);
        for (var dropped = 0; dropped < lines.Length; dropped++)
        {
            (await VerifyAsync(lines.Where((_, place) => place != dropped))).Failed(1);
        }

        var cheaper = await VerifyAsync(lines.Select(line => line.Replace("\"4.00\"", "\"3.00\"")));
        cheaper.Failed(1);
        Assert.Contains($"round/{first}:", cheaper.Output);

        Task<Run> VerifyAsync(IEnumerable<string> edited) =>
            Run.Auction("verify", _files.Write("edited", string.Join('\n', edited) + "\n"), "--key", $"{key}");
    }

    [Fact]
    public async Task A_deleted_round_a_cut_one_an_undone_key_and_a_false_bill_are_caught_also_after_rebuild()
    {
        await using var before = await platform.StartNodeAsync();
        var key = await before.LogKeyAsync();
        var (winner, rival, robbed) = (
            await before.NewBidderAsync(),
            await before.NewBidderAsync(),
            await before.NewBidderAsync()
        );
        var (deleted, misbilled, unbilled) = (
            await before.InstantRoundAsync(),
            await before.InstantRoundAsync(),
            await before.InstantRoundAsync()
        );
        var cut = await before.SettledRoundAsync(winner, rival);
        var vanished = (await before.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        await before.Operator.RotateKeyAsync(robbed.Id);
        (await before.AuditAsync(key, "--state", State)).Succeeded();

        await before.CutAsync($"round/{deleted}", 0);
        await before.CutAsync($"round/{cut}", 3);
        await before.CutAsync($"round/{vanished}", 0);
        await before.CutAsync($"bidder/{robbed.Id}", 1);
        await before.SqlAsync(
            $"""
            update auction.awards set charge = '11.98' where round = '{misbilled}' and bidder = 'acme';
            update auction.awards set round = 'invented' where round = '{unbilled}' and bidder = 'bolt';
            """
        );
        await using var node = await before.RestartAsync();

        string[] lost = [$"round/{deleted}", $"round/{cut}", $"round/{vanished}", $"bidder/{robbed.Id}"];
        await AssertRefusedAsync();
        var audit = await node.AuditAsync(key);
        audit.Names([.. lost, $"round/{misbilled}", $"round/{unbilled}", "round/invented", "bidder/acme"]);
        Assert.Contains("'acme' has 11.98", audit.Faults()[$"round/{misbilled}"].Single());
        (await node.AuditAsync(key, "--state", State)).Names([.. lost, "bidder/acme"]);

        (await MaintainAsync(node.ConnectionString, ["rebuild"])).Succeeded();
        await AssertRefusedAsync();
        (await node.AuditAsync(key)).Names(lost);
        var replay = await node.RunAsync("rounds", "replay", "--all");
        replay.Failed(1, "3 rounds");
        Assert.All([deleted, cut, vanished], id => Assert.Contains($"{id}:", replay.Output));

        async Task AssertRefusedAsync()
        {
            await RefusedAsync(409, "round_damaged", () => node.ClientFor(rival.Key).BidAsync(cut, 4.99m));
            await RefusedAsync(409, "round_damaged", () => node.Operator.CloseAsync(cut));
            await RefusedAsync(401, "invalid_key", () => node.ClientFor(robbed.Key).ListRoundsAsync());
            var again = TestNode.Round(1) with { Id = deleted };
            await RefusedAsync(409, "round_damaged", () => node.Operator.CreateRoundAsync(again));
            await RefusedAsync(409, "round_damaged", () =>
                node.Operator.CreateRoundAsync(again with { Bids = [new("acme", 1)] })
            );
        }
    }

    [Fact]
    public async Task Damage_that_the_node_can_see_is_named_whatever_the_state_and_the_period_leave_out()
    {
        var clock = new JumpingClock();
        await using var node = await platform.StartNodeAsync(clock);
        using var committee = await Trustees.Committee.FormAsync(node, clock);
        var key = await node.LogKeyAsync();
        var (winner, rival) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        var holed = await node.SettledRoundAsync(winner, rival);
        var unlisted = await node.InstantRoundAsync();
        var open = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        var unanswered = await committee.OpenAsync();
        await winner.Client.BidAsync(unanswered, 5);
        committee.PassDeadline();
        await committee.SeeThroughAsync(unanswered, committee.A, committee.B);
        (await node.AuditAsync(key, "--state", State)).Succeeded();

        await node.CutAsync($"round/{open}", 0);
        await node.CutAsync($"answers/{unanswered}", 0);
        await node.SqlAsync(
            $"""
            delete from auction.mt_events where stream_id = 'round/{holed}' and version = 2;
            delete from auction.rounds where id = '{unlisted}';
            update auction.mt_events set data = replace(data::text, '{rival.Id}', 'another')::jsonb
            where stream_id = 'bidder/{rival.Id}';
            """
        );

        string[] damaged = [$"round/{holed}", $"round/{unlisted}", $"round/{open}", $"round/{unanswered}"];
        (await node.AuditAsync(key, "--state", State)).Names([.. damaged, $"bidder/{rival.Id}"]);
        (await node.AuditAsync(key, "--from", $"{clock.GetUtcNow():O}")).Names([.. damaged, $"bidder/{rival.Id}"]);
    }

    [Fact]
    public async Task An_older_backup_and_a_fork_of_it_are_named_by_a_state_which_stays_as_evidence()
    {
        var backup = _files.PathOf("monday.backup");
        await using var original = await platform.StartNodeAsync();
        var key = await original.LogKeyAsync();
        await original.InstantRoundAsync();
        var atBackup = await original.Operator.GetLedgerCheckpointAsync();
        (await MaintainAsync(original.ConnectionString, ["backup", backup])).Succeeded();
        var lost = await original.InstantRoundAsync();
        (await original.AuditAsync(key, "--state", State)).Succeeded();
        var evidence = await File.ReadAllBytesAsync(State);

        await using var node = await TestNode.StartAsync(await platform.RestoreAsync(backup));
        Assert.Equal(atBackup, await node.Operator.GetLedgerCheckpointAsync());
        await AssertNamedAsync("rolled back");
        await node.InstantRoundAsync();
        await AssertNamedAsync("forked");
        await node.InstantRoundAsync();
        (await MaintainAsync(node.ConnectionString, ["rebuild"])).Succeeded();
        await AssertNamedAsync("forked");

        Assert.Equal(evidence, await File.ReadAllBytesAsync(State));
        (await node.AuditAsync(key, "--state", _files.Write("cut", evidence[..^60]))).Failed(2, "not the state");
        (await node.AuditAsync(await (await platform.SharedNodeAsync()).LogKeyAsync())).Failed(1, "no signature");

        async Task AssertNamedAsync(string words)
        {
            var audit = await node.AuditAsync(key, "--state", State);
            audit.Names("ledger", $"round/{lost}");
            Assert.Contains(words, audit.Faults()["ledger"].Single());
        }
    }

    [Fact]
    public async Task A_node_signs_no_leaf_or_head_that_was_put_in_its_tables_and_no_ledger_that_went_back()
    {
        await using var node = await platform.StartNodeAsync();
        var key = await node.LogKeyAsync();
        var first = await node.InstantRoundAsync();
        await node.CheckpointAsync();
        await node.SqlAsync("create table saved as select * from auction.ledger_head");
        var second = await node.InstantRoundAsync();
        var honest = await node.CheckpointAsync();

        await node.SqlAsync(
            """
            insert into auction.ledger_owed (stream, size, entry, tag)
            select 'round/forged', size, entry, '' from auction.ledger where index = 0
            """
        );
        Assert.Equal(honest.Body, (await node.CheckpointAsync()).Body);

        await node.SqlAsync($"update auction.ledger set entry = replace(entry, '{first}', 'x') where index = 0");
        await RefusedAsync(409, "ledger_damaged", () => node.Operator.GetLedgerProofAsync(second));
        Assert.Contains("signed root", (await node.AuditAsync(key)).Faults()["ledger"].Single());
        Assert.Contains(
            "not checked that the charges agree",
            (await node.RunAsync("audit", "--log-key", $"{key}")).Output
        );

        await node.SqlAsync("delete from auction.ledger where index = 1; update auction.ledger_head set size = 1");
        await RefusedAsync(409, "ledger_damaged", () => node.Operator.GetLedgerCheckpointAsync());

        await node.SqlAsync("update auction.ledger_head set frontier = saved.frontier, tag = saved.tag from saved");
        var refusal = await node.SendAsync("GET", "/v1/ledger/checkpoint", key: null);
        refusal.IsProblem(409, "ledger_damaged", "no longer extends the 2 leaves");
    }

    [Fact]
    public async Task What_release_1_0_0_stored_is_entered_once_in_its_order_and_marked_and_its_damage_is_named()
    {
        var released = Path.Combine(ReleaseTests.Root, "1.0.0", "auction.backup");
        await using var node = await TestNode.StartAsync(await platform.RestoreAsync(released));
        var key = await node.LogKeyAsync();
        var expected = await node.SqlAsync(
            """
            select stream_id || ' ' || version from auction.mt_events
            where type in ('round_settled', 'round_cancelled', 'account_changed')
              or (type = 'round_opened' and (data ->> 'entry')::json ->> 'bidsFrom' = 'bidders')
            order by seq_id
            """
        );

        var leaves = await node.LeavesAsync();

        Assert.Equal(expected, leaves.Select(leaf => $"{leaf.Account ?? $"round/{leaf.Round}"} {leaf.Size}"));
        Assert.All(leaves, leaf => Assert.True(leaf.Migrated));
        var report = (await node.AuditAsync(key)).Json;
        Assert.Equal(leaves.Count(leaf => leaf.IsEnding), (int)report["migrated"]!);

        // The same history once more: two rounds are damaged, and a new node writes while an older one is left.
        await node.DisposeAsync();
        await node.SqlAsync(
            """
            update auction.mt_events set data = data - 'tag'
            where stream_id in ('round/instant', 'round/efx') and version = 2;
            truncate auction.ledger, auction.ledger_head;
            update auction.identity set format_version = 1;
            """
        );
        await using var older = new NpgsqlConnection($"{node.ConnectionString};Application Name=auction;Pooling=false");
        await older.OpenAsync();
        await using var upgraded = await node.RestartAsync();
        await upgraded.Operator.CancelAsync("open");
        await RefusedAsync(409, "upgrade_pending", () => upgraded.Operator.GetLedgerCheckpointAsync());
        (await upgraded.RunAsync("rounds", "replay", "--all")).Failed(1, "no ledger yet", "2 rounds");

        await older.CloseAsync();
        await Wait.UntilAsync("the ledger has begun", async () =>
            (await upgraded.SendAsync("GET", "/v1/ledger/checkpoint", key: null)).Status == 200
        );
        var types = (await upgraded.LeavesAsync()).ToLookup(leaf => leaf.Round, leaf => leaf.Type);
        Assert.Equal([LeafType.Opened, LeafType.Cancelled], types["open"]);
        Assert.Equal([LeafType.Damaged], types["instant"]);
        (await upgraded.AuditAsync(key)).Names("round/instant", "round/efx");
    }

    private static (int Verified, int Charges) Counts(Run audit) =>
        ((int)audit.Json["verified"]!, (int)audit.Json["charges"]!);
}
