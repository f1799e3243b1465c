using System.Data.Common;
using System.Security.Cryptography.X509Certificates;
using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>
/// Reads a connection as Npgsql's keywords or as a <c>postgres://</c> URL, and adds the platform's defaults.
/// </summary>
internal static class ConnectionStrings
{
    public const string ApplicationName = "auction";

    public static NpgsqlDataSourceBuilder SourceBuilder(string text, int poolSize = PoolSizes.Queries)
    {
        var settings = Parse(text, poolSize);
        var builder = new NpgsqlDataSourceBuilder(settings.ConnectionString);

        // Every column has a built-in type, so no pool needs to read the server's list of types.
        builder.ConfigureTypeLoading(types => types.EnableTypeLoading(false));

        // Npgsql would take this word for the name of a file.
        var trustsSystem = Environment.GetEnvironmentVariable("PGSSLROOTCERT") == "system";
        if (trustsSystem && settings is { SslMode: SslMode.VerifyFull, RootCertificate: null })
        {
            builder.UseRootCertificatesCallback(SystemAuthorities);
        }

        return builder;
    }

    /// <param name="text">The connection.</param>
    /// <param name="poolSize">For one that names no size.</param>
    /// <param name="variable">Reads the environment, if not that of this process.</param>
    public static NpgsqlConnectionStringBuilder Parse(
        string text,
        int poolSize = PoolSizes.Queries,
        Func<string, string?>? variable = null
    )
    {
        var given = Read(text.Trim());
        LibpqVariables.Apply(given, variable ?? Environment.GetEnvironmentVariable);
        var settings = new NpgsqlConnectionStringBuilder
        {
            ApplicationName = ApplicationName,
            MaxPoolSize = Math.Max(poolSize, given.MinPoolSize),
            Timeout = 5,
            TcpKeepAlive = true,
            TcpKeepAliveTime = 10,
            TcpKeepAliveInterval = 2,

            // Of several hosts, Npgsql shuns one for this long after a grave error, such as a full disk.
            HostRecheckSeconds = 1,

            // Kerberos is rarely installed, and looking for it prints an error.
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        foreach (var keyword in given.Keys)
        {
            settings[keyword] = given[keyword];
        }

        // The settings reach the driver as text, and a line feed at the end of a value may be lost on the way.
        if (settings.Password is [.., '\n'])
        {
            throw Malformed("the password ends in a line break");
        }

        // A reset would undo the settings that each connection is given when it opens.
        settings.NoResetOnClose = true;
        settings.ApplicationName += Upgrade.Mark;
        settings.TargetSessionAttributes = KindOfHost(settings);
        return settings;
    }

    public static StartupException Malformed(string cause) =>
        new(
            $"The database connection cannot be read: {cause}. "
                + "Write it as Host=NAME;Database=NAME;Username=NAME;Password=SECRET or as a postgres:// URL."
        );

    public static bool IsParseError(Exception error) =>
        error is ArgumentException or FormatException or OverflowException or KeyNotFoundException or DbException;

    private static X509Certificate2Collection SystemAuthorities()
    {
        using var store = new X509Store(StoreName.Root, StoreLocation.LocalMachine, OpenFlags.ReadOnly);
        return store.Certificates;
    }

    private static NpgsqlConnectionStringBuilder Read(string text)
    {
        try
        {
            return PostgresUrl.Matches(text) ? PostgresUrl.Read(text) : new(text);
        }
        catch (Exception malformed) when (IsParseError(malformed))
        {
            // The parser's own message may quote the password.
            throw Malformed("it has an unknown keyword or a value of the wrong kind");
        }
    }

    /// <summary>Which of several hosts to use. Npgsql takes no such setting for a single host.</summary>
    private static string? KindOfHost(NpgsqlConnectionStringBuilder settings)
    {
        if (string.IsNullOrEmpty(settings.Host))
        {
            throw Malformed("it names no host");
        }

        var asked = settings.TargetSessionAttributes;
        if (asked is "read-only" or "standby" or "prefer-standby")
        {
            throw Malformed("target_session_attrs asks for a standby, and a node must write");
        }

        if (!settings.Host.Contains(','))
        {
            return null;
        }

        return asked is null or "any" ? "read-write" : asked;
    }
}
