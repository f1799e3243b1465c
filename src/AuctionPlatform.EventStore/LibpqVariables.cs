using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>
/// The variables by which psql is told how far to trust a server. As there, each yields to the connection's own
/// setting. Npgsql reads some others itself, such as PGPASSWORD and PGSSLCERT.
/// </summary>
internal static class LibpqVariables
{
    private static readonly (string Variable, string Parameter, string Keyword)[] Known =
    [
        ("PGSSLMODE", "sslmode", "SSL Mode"),
        ("PGSSLROOTCERT", "sslrootcert", "Root Certificate"),
        ("PGCHANNELBINDING", "channel_binding", "Channel Binding"),
        ("PGREQUIREAUTH", "require_auth", "Require Auth"),
        ("PGSSLCRL", "sslcrl", ""),
        ("PGSSLCRLDIR", "sslcrldir", ""),
    ];

    public static void Apply(NpgsqlConnectionStringBuilder given, Func<string, string?> read)
    {
        // libpq never uses TLS on a Unix socket.
        if (given.SslMode == SslMode.Disable || given.Host is ['/' or '@', ..])
        {
            return;
        }

        // ContainsKey would say whether a keyword exists, and not whether it was given.
        var named = given.Keys.ToHashSet();
        foreach (var (variable, parameter, keyword) in Known)
        {
            if (read(variable) is { Length: > 0 } value && !named.Contains(keyword))
            {
                Apply(given, variable, parameter, value);
            }
        }

        // The mode may have come from one place, and the certificate from the other.
        if (given is { SslMode: SslMode.Require, RootCertificate: not null } && read("PGSSLMODE") == "require")
        {
            given.SslMode = SslMode.VerifyCA;
        }
    }

    private static void Apply(NpgsqlConnectionStringBuilder given, string variable, string parameter, string value)
    {
        try
        {
            LibpqParameters.Apply(given, new Dictionary<string, string> { [parameter] = value });
        }
        catch (StartupException)
        {
            throw new StartupException($"The variable {variable} asks for something that a node does not support.");
        }
    }
}
