using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;

namespace AuctionPlatform.Server.Mail;

/// <summary>One session with the mail server, opened for the first mail.</summary>
internal sealed class MailConnection(MailSettings settings) : IAsyncDisposable
{
    private const X509ChainStatusFlags NoRevocationList =
        X509ChainStatusFlags.RevocationStatusUnknown | X509ChainStatusFlags.OfflineRevocation;

    private const string NoUtf8 = "has letters beyond ASCII before its @, and the mail server lacks SMTPUTF8.";

    private static readonly TimeSpan AttemptTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan GoodbyeTimeout = TimeSpan.FromSeconds(1);

    private readonly SmtpClient _client = new();

    /// <summary>Null once the server has taken the mail.</summary>
    public async Task<MailFailure?> SendAsync(MimeMessage message, CancellationToken stop)
    {
        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(stop);
        attempt.CancelAfter(AttemptTimeout);
        var isOpen = false;
        try
        {
            await OpenAsync(attempt.Token);
            isOpen = true;
            return await HandOverAsync(message, attempt.Token);
        }
        catch (SmtpCommandException refusal) when (isOpen)
        {
            return MailFailure.Of(refusal);
        }
        catch (Exception failure) when (!stop.IsCancellationRequested)
        {
            // One odd address may be what breaks a session off. If the server has gone, the next mail finds that out.
            var isForEveryMail = !isOpen || failure is ServiceNotAuthenticatedException;
            return new(isForEveryMail ? Blame.Connection : Blame.Unknown, Explain(failure));
        }
    }

    public async ValueTask DisposeAsync()
    {
        // MailKit ignores a failure to say goodbye.
        using var goodbye = new CancellationTokenSource(GoodbyeTimeout);
        await _client.DisconnectAsync(quit: true, goodbye.Token);
        _client.Dispose();
    }

    // A domain has an ASCII form, and a mailbox's own name has none.
    private static bool NeedsUtf8(InternetAddressList addresses) =>
        addresses.Mailboxes.Any(mailbox => !Ascii.IsValid(mailbox.LocalPart));

    private static string Explain(Exception failure) =>
        failure switch
        {
            SmtpCommandException refusal => $"The mail server answered {(int)refusal.StatusCode} to a new session.",
            AuthenticationException or ServiceNotAuthenticatedException =>
                "The mail server needs another user or password than --smtp has.",
            SslHandshakeException => "TLS with the mail server failed. Check the scheme, the port and its certificate. "
                + "Name a private authority with --smtp-ca.",
            NotSupportedException => "The mail server does not offer the STARTTLS or the login that --smtp needs.",
            SocketException socket => $"The mail server cannot be reached: {socket.SocketErrorCode}.",
            OperationCanceledException or TimeoutException =>
                $"The mail server did not answer within {AttemptTimeout.TotalSeconds} s.",
            _ => $"The session with the mail server broke off: {failure.GetType().Name}.",
        };

    private async Task<MailFailure?> HandOverAsync(MimeMessage message, CancellationToken cancel)
    {
        var format = FormatOptions.Default.Clone();
        format.International = NeedsUtf8(message.From) || NeedsUtf8(message.To);
        if (format.International && !_client.Capabilities.HasFlag(SmtpCapabilities.UTF8))
        {
            return NeedsUtf8(message.From)
                ? new(Blame.Account, $"The sender's address (--mail-from) {NoUtf8}")
                : new(Blame.Recipient, $"The address {NoUtf8}");
        }

        await _client.SendAsync(format, message, cancel);
        return null;
    }

    private async Task OpenAsync(CancellationToken cancel)
    {
        if (_client.IsConnected)
        {
            return;
        }

        _client.ServerCertificateValidationCallback = IsTrusted;
        await _client.ConnectAsync(settings.Host, settings.Port, settings.Security, cancel);
        if (settings.Login is { } login)
        {
            await _client.AuthenticateAsync(login, cancel);
        }
    }

    // A revoked certificate is refused. One whose authority publishes no list, as few private ones do, is not.
    private bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        var hasOtherFault = (errors & ~SslPolicyErrors.RemoteCertificateChainErrors) != SslPolicyErrors.None;
        if (hasOtherFault || chain is null || certificate is not X509Certificate2 leaf)
        {
            return false;
        }

        var isValid = errors == SslPolicyErrors.None;
        if (settings.Authorities is { } authorities)
        {
            chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
            isValid = chain.Build(leaf);
        }

        var faults = chain.ChainStatus;
        return isValid || (faults.Length > 0 && faults.All(fault => NoRevocationList.HasFlag(fault.Status)));
    }
}
