using System.Net;
using System.Security.Cryptography;
using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.Webhooks;
using AuctionPlatform.Testing;
using Microsoft.Extensions.Logging;
using static AuctionPlatform.Server.Tests.Ledger.LedgerSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Ledger;

public sealed class RotationTests(Platform platform) : IDisposable
{
    private const string FirstKey = TestNode.MasterKeyText;
    private const string Repeat = "an-idempotency-key-of-the-test";

    private static readonly string SecondKey = Convert.ToBase64String(SHA256.HashData("second"u8));
    private static readonly string ThirdKey = Convert.ToBase64String(SHA256.HashData("third"u8));

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task After_two_rotations_all_that_was_under_way_goes_on_and_all_that_was_saved_still_verifies()
    {
        var (state, backup) = (_files.PathOf("state"), _files.PathOf("backup"));
        var database = await platform.PrepareDatabaseAsync();
        await using var receiver = await Receiver.StartAsync();
        await using var before = await StartAsync(database, FirstKey);
        var firstLogKey = await before.LogKeyAsync();
        var (winner, rival) = (await before.NewBidderAsync(), await before.NewBidderAsync());
        var invited = await before.Operator.CreateAccountAsync(
            Role.Operator,
            new("olga") { Invite = true, Email = "olga@example.org" }
        );
        var instant = TestNode.Round(3, 1) with { Bids = [new("acme", 5), new("bolt", 2)] };
        await before.Operator.CreateRoundAsync(instant);
        var open = (await before.Operator.CreateRoundAsync(TestNode.Round(3, 1))).Id;
        var receipt = await winner.Client.BidAsync(open, 5, Repeat);
        var newHook = $$"""{"url":"{{receiver.Url("/hook")}}","types":["round.settled"]}""";
        var hook = await before.SendAsync("POST", "/v1/webhooks", TestNode.OperatorKey, newHook, Repeat);
        (await before.AuditAsync(firstLogKey, "--state", state)).Succeeded();
        await before.DisposeAsync();

        (await RotateAsync(database, FirstKey, SecondKey)).Succeeded();
        var rotated = (await RotateAsync(database, SecondKey, ThirdKey)).Succeeded();
        (await MaintainAsync(database, ["backup", backup])).Succeeded();
        await using var node = await StartAsync(await platform.RestoreAsync(backup, ThirdKey), ThirdKey);

        var logKey = await node.LogKeyAsync();
        Assert.EndsWith($"\n{logKey}\n", rotated.Output);
        var repeated = await node.ClientFor(winner.Key).BidAsync(open, 5, Repeat);
        Assert.Equal((receipt.Entry, receipt.Salt), (repeated.Entry, repeated.Salt));
        Assert.Throws<VerificationException>(() => firstLogKey.Open(repeated.Checkpoint));
        Assert.Equal(200, (await node.SendAsync("POST", "/v1/rounds", TestNode.OperatorKey, Json(instant))).Status);
        var sameHook = await node.SendAsync("POST", "/v1/webhooks", TestNode.OperatorKey, newHook, Repeat);
        Assert.Equal((string?)hook.Json["id"], (string?)sameHook.Json["id"]);
        Assert.Equal("olga@example.org", (await node.Operator.GetAccountAsync(Role.Operator, "olga")).Email);
        await node.Operator.RedeemInvitationAsync(invited.Invitation!);

        await node.ClientFor(rival.Key).BidAsync(open, 2);
        Assert.Equal("4.00", (await node.Operator.CloseAsync(open)).Awards[0].Charge);
        var delivery = (await receiver.WaitForAsync("/hook", 1))[0];
        delivery.IsSignedWith((string)hook.Json["secret"]!);

        var bundle = await node.Operator.GetAuditBundleAsync(open);
        Assert.Equal(2, (await node.LeavesAsync()).Count(leaf => leaf.Type == LeafType.Key));
        foreach (var trusted in new[] { firstLogKey, logKey })
        {
            BundleVerifier.Verify(bundle, trusted, receipt);
            Assert.Equal(2, (int)(await node.AuditAsync(trusted)).Json["verified"]!);
        }

        Assert.Equal(1, (int)(await node.AuditAsync(firstLogKey, "--state", state)).Json["verified"]!);
    }

    [Fact]
    public async Task A_rotation_is_whole_or_not_at_all_mends_no_damage_and_leaves_the_old_key_good_for_nothing()
    {
        const string AllData = "select data::text from auction.mt_events order by seq_id";
        var database = await platform.PrepareDatabaseAsync();
        await using var before = await StartAsync(database, FirstKey);
        var (intact, damaged) = (await before.InstantRoundAsync(), await before.InstantRoundAsync());
        var unpacked = TestNode.Round(1) with { MinBids = 2, Bids = [new("acme", 5)] };
        await before.Operator.CreateRoundAsync(unpacked);
        (await MaintainAsync(database, ["keys", "rotate"], SecondKey, FirstKey)).Failed(1, "A node is running");
        await before.DisposeAsync();
        await before.SqlAsync(
            $"update auction.mt_events set data = data - 'secret' where stream_id = 'round/{damaged}' and version = 1"
        );
        var stored = await before.SqlAsync(AllData);

        (await RotateAsync(database, ThirdKey, SecondKey)).Failed(1, "Neither key");
        (await RotateAsync(database, FirstKey, FirstKey)).Failed(2, "a new key");
        (await RotateAsync(database, "short", SecondKey)).Failed(2, "AUCTION_OLD_MASTER_KEY");
        await DisconnectedAsync(database);
        await using (var cutOff = TestNode.Open(database))
        {
            await Assert.ThrowsAsync<OperationCanceledException>(() =>
                KeyRotation.RunAsync(cutOff, MasterKey.Parse(SecondKey), DateTimeOffset.UtcNow, _ =>
                    throw new OperationCanceledException()
                )
            );
        }

        Assert.Equal(stored, await before.SqlAsync(AllData));
        Assert.Contains(
            $"round/{damaged} had been changed",
            (await RotateAsync(database, FirstKey, SecondKey)).Succeeded().Output
        );
        Assert.Contains("already has", (await RotateAsync(database, FirstKey, SecondKey)).Succeeded().Output);
        (await RotateAsync(database, SecondKey, FirstKey)).Failed(1, "has had before");

        await Assert.ThrowsAsync<StartupException>(() => StartAsync(database, FirstKey));
        await using (var stale = TestNode.Open(database))
        {
            var store = new PostgresEventStore(stale);
            await Assert.ThrowsAsync<DamagedStreamException>(() => store.ReadAsync($"round/{intact}"));
            var bid = (await store.ReadAsync($"round/{unpacked.Id}"))[1];
            using var cipher = new StreamCipher(stale.Key, $"round/{unpacked.Id}");
            Assert.Throws<DamagedStreamException>(() => cipher.Open(1, "acme", bid.Secret));
            Assert.Empty(await store.WriteAsync([new("webhooks/all", 0) { Events = { new WebhookChanged() } }]));
        }

        await using var node = await StartAsync(database, SecondKey);
        Assert.True((await node.Operator.ReplayAsync(intact)).MatchesRecorded);
        await RefusedAsync(409, "round_damaged", () => node.Operator.ReplayAsync(damaged));

        // The rows as the old key had tagged them are forgeries now.
        await node.SqlAsync(
            $"update auction.mt_events set data = '{stored[0]}' where stream_id = 'round/{intact}' and version = 1"
        );
        await RefusedAsync(409, "round_damaged", () => node.Operator.GetRoundAsync(intact, at: 1));
    }

    internal static async Task<Run> RotateAsync(string database, string from, string to)
    {
        await DisconnectedAsync(database);
        return await MaintainAsync(database, ["keys", "rotate"], to, from);
    }

    // PostgreSQL lists a closed connection until its process has ended.
    private static Task DisconnectedAsync(string database) =>
        Wait.UntilAsync("the earlier connections have gone", async () => await TestNode.SqlAsync(
                database,
                """
                select pid from pg_stat_activity
                where datname = current_database() and backend_type = 'client backend' and pid <> pg_backend_pid()
                """
            )
                is []);

    private static Task<TestNode> StartAsync(string database, string masterKey) =>
        TestNode.StartAsync(
            new()
            {
                ConnectionString = database,
                MasterKey = MasterKey.Parse(masterKey),
                OperatorKey = TestNode.OperatorKey,
                Urls = "http://127.0.0.1:0",
                LogLevel = LogLevel.Error,
                WebhookAllow = [new(IPAddress.Loopback, 32)],
            }
        );
}
