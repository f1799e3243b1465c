using System.Net.Sockets;
using AuctionPlatform.Server.Sending;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;

namespace AuctionPlatform.Server.Mail;

/// <summary>Why a mail was not taken.</summary>
/// <param name="Failure">It is gone if the server will never take this mail.</param>
/// <param name="IsServerWide">Whether any other mail would have failed too.</param>
internal sealed record MailFailure(Failure Failure, bool IsServerWide);

/// <summary>
/// One writer with the mail server, opened for the first mail. A failure is told in our own words and the server's
/// number, because the server's words may repeat an address.
/// </summary>
internal sealed class MailConnection(MailSettings settings) : IAsyncDisposable
{
    private const SmtpStatusCode FirstLastingStatus = (SmtpStatusCode)500;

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
            await _client.SendAsync(message, attempt.Token);
            return null;
        }
        catch (Exception failure) when (!stop.IsCancellationRequested)
        {
            // A writer that breaks off counts against its mail alone, or one odd address could hold up all the rest.
            // If the server has gone, the next mail finds that out.
            var isServerWide = !isOpen || ConcernsEveryMail(failure);
            var isGone = !isServerWide && failure is SmtpCommandException { StatusCode: >= FirstLastingStatus };
            return new(new(Explain(failure), IsGone: isGone), isServerWide);
        }
    }

    public async ValueTask DisposeAsync()
    {
        // MailKit ignores a failure to say goodbye.
        using var goodbye = new CancellationTokenSource(GoodbyeTimeout);
        await _client.DisconnectAsync(quit: true, goodbye.Token);
        _client.Dispose();
    }

    private static bool ConcernsEveryMail(Exception failure) =>
        failure
            is ServiceNotAuthenticatedException
                or SmtpCommandException { ErrorCode: SmtpErrorCode.SenderNotAccepted }
                or SmtpCommandException { StatusCode: SmtpStatusCode.ServiceNotAvailable };

    private static string Explain(Exception failure) =>
        failure switch
        {
            SmtpCommandException { ErrorCode: SmtpErrorCode.SenderNotAccepted } refusal =>
                $"The mail server answered {(int)refusal.StatusCode} to the sender's address. Check --mail-from.",
            SmtpCommandException refusal => $"The mail server answered {(int)refusal.StatusCode}.",
            AuthenticationException or ServiceNotAuthenticatedException =>
                "The mail server needs another user or password than --smtp has.",
            SslHandshakeException => "TLS with the mail server failed. Check its certificate, the scheme and the port.",
            NotSupportedException => "The mail server does not offer the STARTTLS or the login that --smtp needs.",
            SocketException socket => $"The mail server cannot be reached: {socket.SocketErrorCode}.",
            OperationCanceledException or TimeoutException =>
                $"The mail server did not answer within {AttemptTimeout.TotalSeconds} s.",
            _ => $"The writer with the mail server broke off: {failure.GetType().Name}.",
        };

    private async Task OpenAsync(CancellationToken cancel)
    {
        if (_client.IsConnected)
        {
            return;
        }

        await _client.ConnectAsync(settings.Host, settings.Port, settings.Security, cancel);
        if (settings.Login is { } login)
        {
            await _client.AuthenticateAsync(login, cancel);
        }
    }
}
