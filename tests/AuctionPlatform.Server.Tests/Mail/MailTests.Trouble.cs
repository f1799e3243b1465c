using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Tests.Accounts;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Observability;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using SmtpServer.Protocol;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Mail;

public sealed partial class MailTests
{
    [Fact]
    public async Task Mail_that_has_not_left_is_shown_with_its_cause_and_can_be_sent_again()
    {
        await using var mailbox = new Mailbox();
        mailbox.RefusalOfAll = new(SmtpReplyCode.MailboxUnavailable, "5.7.1 <a@b>: Sender address rejected");
        mailbox.Refusals["gone@example.com"] = SmtpReplyCode.MailboxUnavailable;
        mailbox.Start();
        await using var node = await StartAsync(await platform.PrepareDatabaseAsync(), mailbox);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        await node.Operator.CreateAccountAsync(Role.Bidder, Guest("acme"));
        await node.Operator.CreateAccountAsync(Role.Bidder, Guest("gone"));

        await Wait.UntilAsync("both wait", async () =>
            await node.Operator.GetMailStatusAsync() is { Waiting: 2, LastError: not null, Refused: [] }
        );
        var page = await host.GetAsync("/bidders/acme");
        page.Has(200, "1 mail waiting, and is tried again. The mail server answered 550 5.7.1 to the sender's address");
        Assert.DoesNotContain("was mailed", page.Html);
        Assert.Equal(2, await node.GaugeAsync("auction.mail.waiting"));
        Assert.True(await node.GaugeAsync("auction.mail.longest_wait") > 0);

        mailbox.RefusalOfAll = null;
        await JoinAsync(node, Assert.Single(await mailbox.WaitForAsync("acme@example.com", 1)));
        await Wait.UntilAsync("one is refused", async () =>
            await node.Operator.GetMailStatusAsync() is { Waiting: 0, Refused: [{ Id: "gone" }] }
        );
        (await host.GetAsync("/bidders/gone")).Has(200, "was refused on");
        Assert.DoesNotContain("unsent-mail", (await host.GetAsync("/bidders/acme")).Html);
        Assert.Contains("'gone' about its invitation", (await node.RunAsync("mail")).Succeeded().Output);
        Assert.Equal(1, await node.GaugeAsync("auction.mail.refused"));
        var auditor = await node.NewAuditorAsync();
        await RefusedAsync(403, "wrong_role", () => auditor.Client.RetryMailAsync());
        (await node.RunAsync("mail", "--retry", "--account", "gone")).Failed(2, "bidder/acme");
        await node.Operator.RetryMailAsync("bidder/acme");
        Assert.Single((await node.Operator.GetMailStatusAsync()).Refused);

        mailbox.Refusals.Clear();
        var resent = await host.PostAsync("/bidders/gone/resend");
        (await host.GetAsync(resent.Headers["Location"])).Has(200, "back in the queue");
        await JoinAsync(node, Assert.Single(await mailbox.WaitForAsync("gone@example.com", 1)));
    }

    [Fact]
    public async Task Correcting_an_address_ends_the_link_in_the_wrong_mailbox_and_mails_a_new_one()
    {
        await using var mailbox = new Mailbox();
        mailbox.Start();
        await using var node = await StartAsync(await platform.PrepareDatabaseAsync(), mailbox);
        await node.Operator.CreateAccountAsync(Role.Bidder, Guest("acme") with { Email = "acne@example.com" });
        var astray = (await mailbox.WaitForAsync("acne@example.com", 1))[0];
        using var stranger = new Visitor(node.Url);
        var link = Link().Match(astray.TextBody!).Value;

        Assert.False((await node.Operator.SetEmailAsync(Role.Bidder, "acme", "acne@example.com")).Mailed);
        Assert.Equal(200, (await stranger.GetAsync(link)).Status);

        // The change of address alone, as if the node had died before it could invite again.
        var account = node.Node.Services.GetRequiredService<IGrainFactory>().Account("bidder/acme");
        await account.RunAsync(new Server.Accounts.SetEmail("acme@example.com"));
        Assert.Equal(404, (await stranger.GetAsync(link)).Status);
        await RefusedAsync(404, "invitation_not_found", () => JoinAsync(node, astray));

        Assert.True((await node.Operator.SetEmailAsync(Role.Bidder, "acme", "acme@example.com")).Mailed);
        var second = Assert.Single(await mailbox.WaitForAsync("acme@example.com", 1));
        mailbox.Refusals["acme@example.com"] = SmtpReplyCode.MailboxUnavailable;
        var shown = (await node.Operator.SetEmailAsync(Role.Bidder, "acme", email: null)).Invitation;
        await RefusedAsync(404, "invitation_not_found", () => JoinAsync(node, second));
        Assert.Equal("acme", (await node.Anyone().RedeemInvitationAsync(shown!)).Id);

        // The news of the change, which the old address refuses, is ahead of this mail.
        await node.Operator.CreateAccountAsync(Role.Bidder, Guest("next"));
        await mailbox.WaitForAsync("next@example.com", 1);
        Assert.Empty((await node.Operator.GetMailStatusAsync()).Refused);
    }

    [Fact]
    public async Task A_bidder_hears_of_the_open_rounds_once_it_can_be_reached_and_not_while_it_is_suspended()
    {
        await using var mailbox = new Mailbox();
        mailbox.Start();
        await using var node = await StartAsync(await platform.PrepareDatabaseAsync(), mailbox);
        var host = node.Operator;
        await host.CreateBidderAsync("silent");
        await host.CreateAccountAsync(Role.Bidder, Guest("banned") with { Invite = false });
        await host.CreateAccountAsync(Role.Bidder, Guest("witness") with { Invite = false });
        await host.SuspendAsync("banned");
        var terms = TestNode.Round(1) with { Roster = [new("new"), new("silent"), new("banned"), new("witness")] };
        await host.CreateRoundAsync(terms with { Id = "over" });
        await host.CancelAsync("over");
        await host.CreateRoundAsync(terms with { Id = "spring" });
        var deadline = DateTimeOffset.UtcNow.AddDays(400);
        await host.AmendAsync("spring", new("More time") { ClosesAt = deadline });
        await mailbox.WaitForAsync("witness@example.com", 4);
        await Wait.UntilAsync("nothing waits", async () => (await host.GetMailStatusAsync()).Waiting == 0);
        Assert.Empty(mailbox.To("banned@example.com"));

        await host.CreateAccountAsync(Role.Bidder, Guest("new") with { Invite = false });
        await host.SetEmailAsync(Role.Bidder, "silent", "silent@example.com");
        await host.ResumeAsync("banned");

        foreach (var id in (string[])["new", "silent", "banned"])
        {
            var mail = Assert.Single(await mailbox.WaitForAsync($"{id}@example.com", 1));
            Assert.Equal("You are invited to bid in \"spring\"", mail.Subject);
            Assert.Contains(Server.Mail.Letter.Time(deadline), mail.TextBody);
        }
    }
}
