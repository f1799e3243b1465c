using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MailKit.Security;

namespace AuctionPlatform.Server.Mail;

/// <summary>
/// The mail server and the sender. A class, not a record, so that printing it cannot show a password.
/// </summary>
public sealed class MailSettings
{
    private const string PlainQuery = "?tls=off";

    private MailSettings(Uri server, string? from)
    {
        var isImplicitTls = server.Scheme == "smtps";
        var usualPort = isImplicitTls ? 465 : 25;
        Host = server.IdnHost;
        Port = server.Port > 0 ? server.Port : usualPort;
        Security = isImplicitTls ? SecureSocketOptions.SslOnConnect : SecurityOfPlainPort(server);
        From = from;
        if (server.UserInfo.Split(':', 2) is [var user, var password])
        {
            Login = new(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password));
        }
    }

    internal string Host { get; }

    internal int Port { get; }

    internal SecureSocketOptions Security { get; }

    internal NetworkCredential? Login { get; }

    /// <summary>The sender's address, or null for one at the host of the public address.</summary>
    internal string? From { get; }

    /// <summary>Who may vouch for the server's certificate, or null for those that the system trusts.</summary>
    internal X509Certificate2Collection? Authorities { get; private init; }

    /// <exception cref="StartupException">One is malformed. The message repeats no password.</exception>
    public static MailSettings Parse(string url, string? from = null, string? authoritiesFile = null)
    {
        if (!Uri.TryCreate(url.Trim(), UriKind.Absolute, out var server) || !IsMailServer(server))
        {
            throw new StartupException(
                "The mail server (--smtp or AUCTION_SMTP) must be smtp://[USER:PASSWORD@]HOST[:PORT], perhaps with "
                    + $"{PlainQuery}, or smtps://[USER:PASSWORD@]HOST[:PORT]. Percent-encode the user and password."
            );
        }

        if (from is not null && !Emails.IsValid(from))
        {
            throw new StartupException(
                "The sender (--mail-from or AUCTION_MAIL_FROM) must be one address, such as auctions@example.com."
            );
        }

        return new(server, from) { Authorities = authoritiesFile is null ? null : ReadAuthorities(authoritiesFile) };
    }

    private static X509Certificate2Collection ReadAuthorities(string path)
    {
        const string Advice = "The mail server's authority (--smtp-ca or AUCTION_SMTP_CA) must be a PEM file";
        X509Certificate2Collection authorities = [];
        try
        {
            authorities.ImportFromPemFile(path);
        }
        catch (Exception unread)
            when (unread is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new StartupException($"{Advice}. {unread.Message}");
        }

        return authorities.Count > 0
            ? authorities
            : throw new StartupException($"{Advice}, and {path} has no certificate.");
    }

    private static bool IsMailServer(Uri server)
    {
        var hasWholeLogin = server.UserInfo.Length == 0 || server.UserInfo.Contains(':', StringComparison.Ordinal);
        var hasNothingElse = server is { AbsolutePath: "/" or "", Fragment: "", Host.Length: > 0 };
        var isKnownForm = (server.Scheme, server.Query) is ("smtp", "" or PlainQuery) or ("smtps", "");
        return hasWholeLogin && hasNothingElse && isKnownForm;
    }

    // An invitation is as good as a key, so it crosses a network in the clear only if the operator says so.
    private static SecureSocketOptions SecurityOfPlainPort(Uri server) =>
        server.IsLoopback || server.Query == PlainQuery ? SecureSocketOptions.None : SecureSocketOptions.StartTls;
}
