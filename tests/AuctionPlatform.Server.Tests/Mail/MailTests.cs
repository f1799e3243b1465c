using System.Text.RegularExpressions;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Mail;
using AuctionPlatform.Server.Tests.Accounts;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using MailKit.Security;
using Microsoft.Extensions.Logging;
using MimeKit;
using SmtpServer.Protocol;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Mail;

public sealed partial class MailTests(Platform platform)
{
    private const string Hostile = "Acme\r\nBcc: thief@example.com\r\n\r\n.\r\n<script>alert(1)</script> Ünï";
    private const string Flattened = "Acme Bcc: thief@example.com . <script>alert(1)</script> Ünï";

    [Fact]
    public async Task Each_notice_arrives_as_plain_text_with_no_money_in_it()
    {
        await using var mailbox = new Mailbox();
        mailbox.Start();
        await using var node = await StartAsync(await platform.PrepareDatabaseAsync(), mailbox);
        var account = Guest("acme") with { Name = Hostile };
        var invited = await node.SendAsync(
            "POST",
            "/v1/bidders",
            TestNode.OperatorKey,
            Json(account),
            "one-key-for-both-requests"
        );
        var unaddressed = Json(account with { Email = null });
        var repeat = await node.SendAsync(
            "POST",
            "/v1/bidders",
            TestNode.OperatorKey,
            unaddressed,
            "one-key-for-both-requests"
        );
        Assert.Equal((201, true, null), (invited.Status, (bool?)invited.Json["mailed"], invited.Json["invitation"]));
        repeat.IsProblem(409, "bidder_exists");

        var acme = await JoinAsync(node, (await mailbox.WaitForAsync("acme@example.com", 1))[0]);
        await node.Operator.CreateAccountAsync(Role.Bidder, Guest("bolt") with { Invite = false });
        var terms = TestNode.Round(1) with { Title = Hostile, Reserve = 0.7182818m, Roster = [new("acme")] };
        await node.Operator.CreateRoundAsync(terms with { Id = "spring" });
        await acme.BidAsync("spring", 3.1415926m);
        await node.Operator.AmendAsync(
            "spring",
            new(Hostile)
            {
                Reserve = 0.6180339m,
                Goods = [new("g1", 4)],
                Invite = [new("bolt")],
            }
        );
        await acme.BidAsync("spring", 3.1415926m);
        await node.Operator.CloseAsync("spring");
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Bids = [new("acme", 1)] });
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "autumn" });
        await acme.BidAsync("autumn", 3.1415926m);
        await node.Operator.CancelAsync("autumn");
        await mailbox.WaitForAsync("acme@example.com", 5);
        await node.Operator.RotateKeyAsync("acme");
        await node.Operator.SetEmailAsync(Role.Bidder, "acme", "other@example.com");

        var mails = await mailbox.WaitForAsync("acme@example.com", 7);
        Assert.Equal(
            [
                "Your invitation as the bidder acme",
                $"You are invited to bid in \"{Flattened}\"",
                $"The round \"{Flattened}\" was amended",
                $"The outcome of \"{Flattened}\" is ready",
                "The round \"autumn\" was cancelled",
                "The key of the bidder acme was replaced",
                "The address of the bidder acme was changed",
            ],
            mails.Select(mail => mail.Subject)
        );
        Assert.Contains("your earlier bid is void", mails[2].TextBody, StringComparison.Ordinal);
        Assert.Contains("g1 goes from 1 to 4 units.", mails[2].TextBody, StringComparison.Ordinal);
        Assert.Equal(mails[1].Subject, Assert.Single(mailbox.To("bolt@example.com")).Subject);
        Assert.Empty(mailbox.To("thief@example.com"));
        Assert.All(mails, mail =>
        {
            Assert.Equal(("text/plain", 0), (mail.Body!.ContentType.MimeType, mail.Bcc.Count));
            Assert.StartsWith($"Hello \"{Flattened}\",", mail.TextBody, StringComparison.Ordinal);
            Assert.DoesNotMatch("7182818|1415926|6180339", mail.TextBody);
        });
    }

    [Fact]
    public async Task Mail_outlives_an_outage_of_its_server_and_a_killed_node_and_no_address_is_kept_or_logged()
    {
        await using var mailbox = new Mailbox();
        mailbox.Refusals["gone@example.com"] = SmtpReplyCode.MailboxUnavailable;
        mailbox.Refusals["full@example.com"] = SmtpReplyCode.InsufficientStorage;
        mailbox.HangsUpAt.Add("odd@example.com");
        mailbox.Start();
        var database = await platform.PrepareDatabaseAsync();
        await using var doomed = await NodeProcess.StartAsync(
            ["--database", database, "--smtp", mailbox.Url],
            new Dictionary<string, string>
            {
                ["AUCTION_MASTER_KEY"] = TestNode.MasterKeyText,
                ["AUCTION_OPERATOR_KEY"] = TestNode.OperatorKey,
                ["Logging__LogLevel__Default"] = "Debug",
            }
        );
        var host = new AuctionClient(doomed.Url, TestNode.OperatorKey);
        foreach (var id in (string[])["gone", "full", "odd", "early"])
        {
            await host.CreateAccountAsync(Role.Bidder, Guest(id));
        }

        // The three mailboxes ahead of it do not hold it up.
        var early = await mailbox.WaitForAsync("early@example.com", 1);
        Assert.Contains($"{doomed.Url}join?", early[0].TextBody, StringComparison.Ordinal);
        await mailbox.StopAsync();
        await host.CreateAccountAsync(Role.Bidder, Guest("queued"));
        await Wait.UntilAsync("the outage shows", async () => (await host.GetMailStatusAsync()).LastError is not null);
        await host.CreateAccountAsync(Role.Bidder, Guest("last"));
        await doomed.KillAsync();

        await using var heir = await StartAsync(database, mailbox);
        mailbox.Refusals.Clear();
        mailbox.HangsUpAt.Clear();
        mailbox.Start();
        foreach (var id in (string[])["queued", "last", "full", "odd", "early"])
        {
            await JoinAsync(heir, Assert.Single(await mailbox.WaitForAsync($"{id}@example.com", 1)));
        }

        await Wait.UntilAsync("nothing waits", async () =>
            await heir.Operator.GetMailStatusAsync() is { Waiting: 0, LastError: null }
        );
        var refused = Assert.Single((await heir.Operator.GetMailStatusAsync()).Refused);
        Assert.Equal(("gone", "The mail server answered 550."), (refused.Id, refused.Error));
        Assert.Contains("bidder/gone will not arrive", doomed.Output, StringComparison.Ordinal);
        var stored = Assert.Single(await heir.SqlAsync("select schema_to_xml('auction', false, false, '')"));
        Assert.Contains("bidder/early", stored, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"@example\.com|invitation\.bidder|ss(:|%3A)word", stored + doomed.Output);
    }

    [Fact]
    public async Task Turning_mail_on_sends_nothing_about_the_past()
    {
        await using var mailbox = new Mailbox();
        mailbox.Start();
        await using var before = await platform.StartNodeAsync();
        Assert.NotNull((await before.Operator.CreateAccountAsync(Role.Bidder, Guest("acme"))).Invitation);
        await before.Operator.RotateKeyAsync("acme");
        await before.DisposeAsync();

        await using var node = await StartAsync(before.ConnectionString, mailbox);
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "new", Roster = [new("acme")] });

        var mail = Assert.Single(await mailbox.WaitForAsync("acme@example.com", 1));
        Assert.Equal("You are invited to bid in \"new\"", mail.Subject);
    }

    [Theory]
    [InlineData("smtp://127.0.0.1:2525", 2525, SecureSocketOptions.None)]
    [InlineData("smtp://mail.example.com", 25, SecureSocketOptions.StartTls)]
    [InlineData("smtp://mail.example.com:587?tls=off", 587, SecureSocketOptions.None)]
    [InlineData("smtps://user:secret@mail.example.com", 465, SecureSocketOptions.SslOnConnect)]
    public void Mail_leaves_the_machine_in_the_clear_only_if_the_url_says_so(
        string url,
        int port,
        SecureSocketOptions security
    )
    {
        var settings = MailSettings.Parse(url);

        Assert.Equal((port, security), (settings.Port, settings.Security));
    }

    [Theory]
    [InlineData("mail.example.com:25")]
    [InlineData("http://user:secret@mail.example.com")]
    [InlineData("smtp://user:secret@mail.example.com?tls=maybe")]
    [InlineData("smtp://secret@mail.example.com")]
    public void A_malformed_url_is_refused_without_its_password(string url) =>
        Assert.DoesNotContain(
            "secret",
            Assert.Throws<StartupException>(() => MailSettings.Parse(url)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public async Task A_bidder_is_mailed_a_void_and_a_credit_with_their_reasons_and_no_money()
    {
        await using var mailbox = new Mailbox();
        mailbox.Start();
        await using var node = await StartAsync(await platform.PrepareDatabaseAsync(), mailbox);
        await node.Operator.CreateAccountAsync(Role.Bidder, Guest("acme"));
        await mailbox.WaitForAsync("acme@example.com", 1);
        var round = await node.Operator.CreateRoundAsync(BillSteps.ByDelivery("acme", "bolt") with { Id = "slots" });

        await node.DeliverAsync("1", round.Id, "acme", 150);
        await node.Operator.VoidAwardAsync(round.Id, "acme", Hostile);
        await node.Operator.CreditAsync("acme", BillSteps.Credit(7.18m));

        var mails = (await mailbox.WaitForAsync("acme@example.com", 3))[1..];
        Assert.Equal(
            ["Your award in the round slots was voided", "Your bill was credited"],
            mails.Select(mail => mail.Subject)
        );
        Assert.Contains(Flattened, mails[0].TextBody, StringComparison.Ordinal);
        Assert.All(mails, mail => Assert.DoesNotMatch(@"350\.00|7\.18", mail.TextBody));
    }

    private static NewAccount Guest(string id) => new(id) { Invite = true, Email = $"{id}@example.com" };

    private static async Task<AuctionClient> JoinAsync(TestNode node, MimeMessage invitation) =>
        node.ClientFor((await node.Anyone().RedeemInvitationAsync(Link().Match(invitation.TextBody!).Value)).Key);

    private static Task<TestNode> StartAsync(string database, Mailbox mailbox) =>
        TestNode.StartAsync(
            new()
            {
                ConnectionString = database,
                MasterKey = MasterKey.Parse(TestNode.MasterKeyText),
                OperatorKey = TestNode.OperatorKey,
                Urls = "http://127.0.0.1:0",
                LogLevel = LogLevel.Error,
                Mail = MailSettings.Parse(mailbox.Url),
            }
        );

    [GeneratedRegex(@"http://\S+/join\?\S+")]
    private static partial Regex Link();
}
