using System.Net;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Mail;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Mail;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using AuctionPlatform.Server.Tests.Webhooks;
using AuctionPlatform.Testing;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Tests.Retention;

public sealed class PruneNewsTests(Platform platform)
{
    [Fact]
    public async Task Mail_and_a_webhook_that_were_behind_pass_over_what_was_pruned_or_erased_and_go_on()
    {
        using var files = new Scratch();
        await using var mailbox = new Mailbox();
        await using var receiver = await Receiver.StartAsync();
        receiver.AnswerWith(500);
        await using var node = await TestNode.StartAsync(
            new()
            {
                ConnectionString = await platform.PrepareDatabaseAsync(),
                MasterKey = MasterKey.Parse(TestNode.MasterKeyText),
                OperatorKey = TestNode.OperatorKey,
                Urls = "http://127.0.0.1:0",
                LogLevel = LogLevel.Error,
                Mail = MailSettings.Parse(mailbox.Url),
                WebhookAllow = [new(IPAddress.Loopback, 32)],
                KeepDays = 0,
            }
        );
        await node.Operator.CreateWebhookAsync(receiver.Url("/news"));
        await node.Operator.CreateAccountAsync(Role.Bidder, new("acme", "Acme Ltd") { Email = "acme@example.com" });
        await node.Operator.CreateAccountAsync(Role.Bidder, new("bolt") { Email = "bolt@example.com", Invite = true });
        var terms = TestNode.Round(1) with { Roster = [new("acme"), new("bolt")] };
        await node.Operator.CreateRoundAsync(terms with { Id = "old" });
        await node.Operator.CancelAsync("old");
        await node.InstantRoundAsync();
        await node.Operator.CreateRoundAsync(terms with { Id = "new" });

        await node.Operator.EraseAccountAsync(Role.Bidder, "bolt");
        var tomorrow = DateTimeOffset.UtcNow.AddDays(1);
        Assert.Equal(2, (int)(await node.PruneAsync(tomorrow, files.PathOf("archive"))).Json["rounds"]!);
        mailbox.Start();
        receiver.AnswerWith(200);

        await Wait.UntilAsync("the webhook hears of the new round", () =>
            receiver.At("/news") is [.., { News: "round.created new" }]
        );
        await mailbox.WaitForAsync("acme@example.com", 1);
        await Wait.UntilAsync("no mail waits", async () => (await node.Operator.GetMailStatusAsync()).Waiting == 0);
        Assert.Contains("/rounds/new", Assert.Single(mailbox.To("acme@example.com")).TextBody);
        Assert.Empty(mailbox.To("bolt@example.com"));
        Assert.Empty((await node.Operator.GetMailStatusAsync()).Refused);

        await using var browser = new Browser(platform);
        var page = await browser.OpenAsync(node, TestNode.OperatorKey);
        foreach (var path in (string[])["bidders/acme", "bidders/acme/statement", "bills", "activity", "audit"])
        {
            await page.GotoAsync($"/{path}");
            await page.LookAsync($"pruned-{path.Replace('/', '-')}");
        }
    }
}
