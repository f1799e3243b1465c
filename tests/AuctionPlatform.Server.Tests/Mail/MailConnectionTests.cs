using System.Security.Cryptography.X509Certificates;
using AuctionPlatform.Server.Mail;
using AuctionPlatform.Server.Tests.Deployment;
using AuctionPlatform.Testing;
using MimeKit;

namespace AuctionPlatform.Server.Tests.Mail;

public sealed class MailConnectionTests
{
    [Theory]
    [InlineData("MAIL", "550 5.7.1 Not yours", "Account")]
    [InlineData("RCPT", "554 5.7.1 <a@example.com>: Sender address rejected: Access denied", "Account")]
    [InlineData("RCPT", "550 5.1.0 <a@example.com>: Sender address rejected: User unknown", "Account")]
    [InlineData("RCPT", "450 4.1.8 <a@example.com>: Domain not found", "Account")]
    [InlineData("RCPT", "550 Sender verify failed", "Account")]
    [InlineData(".", "550 5.4.5 Daily user sending quota exceeded", "Account")]
    [InlineData("RCPT", "530 5.7.0 Authentication required", "Connection")]
    [InlineData("RCPT", "554 5.7.1 <b@example.com>: Relay access denied", "Unknown")]
    [InlineData("RCPT", "550 relay not permitted", "Unknown")]
    [InlineData("RCPT", "451 4.3.5 Server configuration problem", "Unknown")]
    [InlineData("RCPT", "450 4.2.1 Sending limit reached", "Unknown")]
    [InlineData("DATA", "454 4.7.0 Throttled", "Unknown")]
    [InlineData(".", "554 5.2.2 mailbox full", "Unknown")]
    [InlineData(".", "554 Message rejected", "Unknown")]
    [InlineData("RCPT", "554 5.7.1 <b@example.com>: Recipient address rejected: Access denied", "PerhapsRecipient")]
    [InlineData("RCPT", "452 4.2.2 Over quota", "RecipientForNow")]
    [InlineData("RCPT", "550 5.1.1 <sender@example.com>: User unknown in relay recipient table", "Recipient")]
    [InlineData("RCPT", "550 5.7.1 <b@example.com>: Recipient address rejected: no such user", "Recipient")]
    [InlineData("RCPT", "550 Mailbox unavailable", "Recipient")]
    public async Task A_refusal_is_laid_to_the_recipient_only_if_it_says_so(string step, string reply, string blame)
    {
        using var server = new ScriptedSmtp { Refusal = (step, reply) };

        var failure = await SendAsync(MailSettings.Parse(server.Start()), "b@example.com");

        Assert.Equal(blame, $"{failure?.Blame}");
        Assert.DoesNotContain("@", failure!.Cause);
    }

    [Theory]
    [InlineData("jörg@example.com", true, "RCPT TO:<jörg@example.com>")]
    [InlineData("jorg@bücher.example", false, "RCPT TO:<jorg@xn--bcher-kva.example>")]
    [InlineData("jörg@example.com", false, null)]
    public async Task Only_a_server_with_SMTPUTF8_is_sent_more_than_ASCII(string to, bool hasUtf8, string? line)
    {
        using var server = new ScriptedSmtp { HasUtf8 = hasUtf8 };

        var failure = await SendAsync(MailSettings.Parse(server.Start()), to);

        Assert.Equal(line is null ? Blame.Recipient : null, failure?.Blame);
        Assert.Equal(line, server.Heard.SingleOrDefault(heard => heard.StartsWith("RCPT", StringComparison.Ordinal)));
        Assert.Equal(hasUtf8, server.Heard.Any(heard => heard.Contains("SMTPUTF8")));
        Assert.Equal(hasUtf8, !server.Heard.All(heard => System.Text.Ascii.IsValid(heard)));
    }

    [Theory]
    [InlineData("own", "127.0.0.1", true)]
    [InlineData("own", "localhost", false)]
    [InlineData("other", "127.0.0.1", false)]
    [InlineData("system", "127.0.0.1", false)]
    public async Task A_private_authority_needs_no_revocation_list_but_must_be_trusted_and_name_the_host(
        string trusted,
        string host,
        bool isSent
    )
    {
        using var files = new Scratch();
        var own = TestCertificates.Make();
        using var pem = X509Certificate2.CreateFromPem(own.Server, own.ServerKey);

        // Windows serves TLS only with a key that came from such a file.
        using var certificate = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
        using var server = new ScriptedSmtp { Certificate = certificate };
        var authority = files.Write("ca.pem", trusted == "own" ? own.Authority : TestCertificates.Make().Authority);
        var settings = MailSettings.Parse(server.Start(host), authoritiesFile: trusted == "system" ? null : authority);

        var failure = await SendAsync(settings, "b@example.com");

        Assert.Equal(isSent ? null : "TLS", failure?.Cause[..3]);
    }

    private static async Task<MailFailure?> SendAsync(MailSettings settings, string to)
    {
        using var message = new MimeMessage(
            [new MailboxAddress(null, "a@example.com")],
            [new MailboxAddress(null, to)],
            "Hello",
            new TextPart("plain") { Text = "Hello" }
        );
        await using var connection = new MailConnection(settings);
        return await connection.SendAsync(message, CancellationToken.None);
    }
}
