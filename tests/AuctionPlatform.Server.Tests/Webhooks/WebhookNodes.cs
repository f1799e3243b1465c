using System.Net;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Tests.Webhooks;

internal static class WebhookNodes
{
    /// <summary>A node whose webhooks may reach 127.0.0.1, where the test's receiver is.</summary>
    public static Task<TestNode> StartAsync(string database, TimeProvider? time = null) =>
        TestNode.StartAsync(
            new()
            {
                ConnectionString = database,
                MasterKey = MasterKey.Parse(TestNode.MasterKeyText),
                OperatorKey = TestNode.OperatorKey,
                Urls = "http://127.0.0.1:0",
                Time = time ?? TimeProvider.System,
                LogLevel = LogLevel.Error,
                WebhookAllow = [new(IPAddress.Loopback, 32)],
            }
        );

    public static Task OpenAsync(this TestNode node, string round) =>
        node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = round });

    public static async Task<Delivery> WaitForDeliveryAsync(
        this TestNode node,
        WebhookView webhook,
        Func<Delivery, bool> holds
    )
    {
        var delivery = webhook.Delivery;
        await Wait.UntilAsync("the delivery has the expected state", async () =>
            holds(
                delivery = (await node.Operator.ListWebhooksAsync())
                    .Items.Single(listed => listed.Id == webhook.Id)
                    .Delivery
            )
        );
        return delivery;
    }
}
