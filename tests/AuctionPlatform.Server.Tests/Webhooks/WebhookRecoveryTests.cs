using AuctionPlatform.Client;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Backups;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace AuctionPlatform.Server.Tests.Webhooks;

public sealed class WebhookRecoveryTests(Platform platform)
{
    [Fact]
    public async Task An_internal_destination_is_refused_at_registration_and_again_when_it_is_dialled()
    {
        await using var receiver = await Receiver.StartAsync();
        await using var allowing = await WebhookNodes.StartAsync(await platform.PrepareDatabaseAsync());
        Uri[] urls = [receiver.Url("/in"), new UriBuilder(receiver.Url("/in")) { Host = "localhost" }.Uri];
        var webhooks = await Task.WhenAll(urls.Select(url => allowing.Operator.CreateWebhookAsync(url)));
        await allowing.DisposeAsync();

        await using var strict = await TestNode.StartAsync(allowing.ConnectionString);
        await strict.OpenAsync("held");

        foreach (var webhook in webhooks)
        {
            Assert.Contains(
                "--webhook-allow",
                (await strict.WaitForDeliveryAsync(webhook, delivery => delivery.Failures > 0)).LastError,
                StringComparison.Ordinal
            );
            (
                await strict.SendAsync("POST", "/v1/webhooks", TestNode.OperatorKey, $$"""{"url": "{{webhook.Url}}"}""")
            ).IsProblem(422, "internal_destination");
        }

        Assert.Empty(receiver.At("/in"));
    }

    [Fact]
    public async Task A_failing_delivery_outlives_a_killed_node_and_keeps_its_id()
    {
        await using var receiver = await Receiver.StartAsync();
        var database = await platform.PrepareDatabaseAsync();
        await using var doomed = await NodeProcess.StartAsync(
            ["--database", database, "--webhook-allow", "127.0.0.1"],
            new Dictionary<string, string>
            {
                ["AUCTION_MASTER_KEY"] = TestNode.MasterKeyText,
                ["AUCTION_OPERATOR_KEY"] = TestNode.OperatorKey,
            }
        );
        var client = new AuctionClient(doomed.Url, TestNode.OperatorKey);
        var webhook = await client.CreateWebhookAsync(receiver.Url("/in"));
        await client.CreateRoundAsync(TestNode.Round(1) with { Id = "done" });
        await receiver.WaitForAsync("/in", 1);
        receiver.AnswerWith(500);
        await client.CreateRoundAsync(TestNode.Round(1) with { Id = "stuck" });
        await client.CancelAsync("stuck");
        await receiver.WaitForAsync("/in", 3);
        await doomed.KillAsync();

        receiver.AnswerWith(200);
        await using var heir = await WebhookNodes.StartAsync(database);
        await Wait.UntilAsync("the last item arrives", () => receiver.At("/in")[^1].News == "round.cancelled stuck");

        var received = receiver.At("/in");
        Assert.Equal("round.created done", received[0].News);
        Assert.Equal(
            "round.created stuck",
            Assert.Single(received[1..^1].DistinctBy(request => (request.Id, request.Text))).News
        );
        Assert.InRange(received.Count, 5, int.MaxValue);
        Assert.Null(
            (await heir.WaitForDeliveryAsync(webhook, delivery => delivery.State == DeliveryState.Active)).LastError
        );
    }

    [Fact]
    public async Task A_rebuild_repeats_nothing_and_a_restore_repeats_only_what_followed_the_hourly_record()
    {
        await using var receiver = await Receiver.StartAsync();
        var time = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var node = await WebhookNodes.StartAsync(await platform.PrepareDatabaseAsync(), time);
        var webhook = await node.Operator.CreateWebhookAsync(receiver.Url("/in"));
        await node.OpenAsync("old");
        await node.WaitForDeliveryAsync(webhook, delivery => delivery.LastDeliveredAt is not null);
        time.Advance(TimeSpan.FromHours(1));
        await Wait.UntilAsync("the position is recorded", async () =>
            await node.SqlAsync("select 1 from auction.mt_events where type = 'webhook_changed'") is [_, _]
        );

        await ReadModelRebuild.RunAsync(node.Node.Services.GetRequiredService<Database>());
        await node.OpenAsync("recent");
        var copy = await CopyAsync(node);
        await node.OpenAsync("lost");
        await receiver.WaitForAsync("/in", 3);
        await node.DisposeAsync();

        await using var restored = await WebhookNodes.StartAsync(copy);
        await restored.OpenAsync("new");

        var received = await receiver.WaitForAsync("/in", 5);
        Assert.Equal(
            ["old", "recent", "lost", "recent", "new"],
            received.Select(request => (string?)request.Json["subject"])
        );
        Assert.Equal(received[1].Id, received[3].Id);
        Assert.Equal((string?)received[2].Json["data"]!["id"], (string?)received[4].Json["data"]!["id"]);
        Assert.NotEqual(received[2].Id, received[4].Id);
    }

    [Fact]
    public async Task An_edited_registration_is_detected()
    {
        await using var receiver = await Receiver.StartAsync();
        await using var node = await WebhookNodes.StartAsync(await platform.PrepareDatabaseAsync());
        await node.Operator.CreateWebhookAsync(receiver.Url("/in"), ["round.settled"]);
        await node.SqlAsync(
            "update auction.mt_events set data = replace(data::text, 'round.settled', 'round.created')::jsonb"
        );

        await using var restarted = await node.RestartAsync();

        (await restarted.SendAsync("GET", "/v1/webhooks", TestNode.OperatorKey)).IsProblem(
            409,
            "webhooks_damaged",
            "entry 0"
        );
    }

    private async Task<string> CopyAsync(TestNode node)
    {
        using var files = new Scratch();
        await Backup.WriteAsync(node.Node.Services.GetRequiredService<Database>().Source, files.PathOf("backup"));
        return await platform.RestoreAsync(files.PathOf("backup"));
    }
}
