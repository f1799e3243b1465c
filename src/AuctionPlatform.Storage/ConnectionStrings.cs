using System.Data.Common;
using Npgsql;

namespace AuctionPlatform.Storage;

/// <summary>Reads a connection as Npgsql's keywords or as a <c>postgres://</c> URL, and adds the platform's defaults.</summary>
internal static class ConnectionStrings
{
    public const string ApplicationName = "auction";

    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        var given = Read(text.Trim());
        var settings = new NpgsqlConnectionStringBuilder
        {
            ApplicationName = ApplicationName,
            MaxPoolSize = Capacity.DatabaseConnections,
            Timeout = 5,
            TcpKeepAlive = true,
            TcpKeepAliveTime = 10,
            TcpKeepAliveInterval = 2,

            // Kerberos is rarely installed, and looking for it prints an error.
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        if (given.Host?.Contains(',') == true)
        {
            settings.TargetSessionAttributes = "read-write";
        }

        foreach (var keyword in given.Keys)
        {
            settings[keyword] = given[keyword];
        }

        // A reset would undo the settings that each connection is given when it opens.
        settings.NoResetOnClose = true;
        settings.ApplicationName += Upgrade.Mark;
        return string.IsNullOrEmpty(settings.Host) ? throw Malformed("it names no host") : settings;
    }

    private static NpgsqlConnectionStringBuilder Read(string text)
    {
        try
        {
            return
                text.StartsWith("postgres://", StringComparison.Ordinal)
                || text.StartsWith("postgresql://", StringComparison.Ordinal)
                ? FromUrl(new(text))
                : new(text);
        }
        catch (Exception malformed)
            when (malformed is ArgumentException or FormatException or KeyNotFoundException or DbException)
        {
            // The parser's own message may quote the password.
            throw Malformed("it has an unknown keyword or a value of the wrong kind");
        }
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var user = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
            Database = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : null,
        };
        foreach (
            var pair in url
                .Query.TrimStart('?')
                .Split('&', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split('=', 2))
        )
        {
            var value = Uri.UnescapeDataString(pair[^1]);
            settings[pair[0].Replace('_', ' ')] =
                pair[0] == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
        }

        return settings;
    }

    private static StartupException Malformed(string cause) =>
        new(
            $"The database connection cannot be read: {cause}. Write it as Host=NAME;Database=NAME;Username=NAME;Password=SECRET or as a postgres:// URL."
        );
}
