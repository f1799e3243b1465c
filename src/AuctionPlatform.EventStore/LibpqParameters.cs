using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>
/// Turns the parameters of a libpq URL into Npgsql's settings. One that has no equal there is refused by name.
/// </summary>
internal static partial class LibpqParameters
{
    private const int LongestConnectSeconds = 1024;

    // Parameters whose value Npgsql takes as it is.
    private static readonly Dictionary<string, string> Renamed = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslnegotiation"] = "SSL Negotiation",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
    };

    // Parameters that Npgsql cannot set, with the values that ask for what it does anyway.
    private static readonly Dictionary<string, string[]> Fixed = new()
    {
        ["client_encoding"] = ["utf8", "utf-8", "unicode", "auto"],
        ["sslcompression"] = ["0"],
        ["sslsni"] = ["1"],
        ["sslcertmode"] = ["allow"],
        ["gssdelegation"] = ["0"],
    };

    public static void Apply(NpgsqlConnectionStringBuilder settings, IReadOnlyDictionary<string, string> parameters)
    {
        foreach (var (name, value) in parameters.Where(parameter => parameter.Value.Length > 0))
        {
            try
            {
                Apply(settings, name, value);
            }
            catch (Exception wrong) when (ConnectionStrings.IsParseError(wrong))
            {
                throw ConnectionStrings.Malformed($"{Describe(name)} has a value that is not supported");
            }
        }

        ApplyRootCertificate(settings, parameters.GetValueOrDefault("sslrootcert", ""));
    }

    private static void Apply(NpgsqlConnectionStringBuilder settings, string name, string value)
    {
        switch (name)
        {
            case "sslmode":
                settings["SSL Mode"] = value.Replace("-", "", StringComparison.Ordinal);
                break;
            case "ssl":
                settings.SslMode = value == "true" ? SslMode.Require : throw new FormatException();
                break;
            case "require_auth":
                settings.RequireAuth = string.Join(',', value.Split(',').Select(AuthMethod));
                break;
            case "connect_timeout":
                settings.Timeout = Math.Clamp(int.Parse(value, CultureInfo.InvariantCulture), 0, LongestConnectSeconds);
                break;
            case "keepalives":
                settings.TcpKeepAlive = int.Parse(value, CultureInfo.InvariantCulture) != 0;
                break;
            case "load_balance_hosts":
                settings.LoadBalanceHosts = value is "random" or "disable" ? value == "random" : bool.Parse(value);
                break;
            case "target_session_attrs":
                settings.TargetSessionAttributes = value;
                break;
            case "sslrootcert" or "fallback_application_name":
                // The first is applied last. The second yields to any name, and a node always has one.
                break;
            default:
                ApplyKeyword(settings, name, value);
                break;
        }
    }

    private static void ApplyKeyword(NpgsqlConnectionStringBuilder settings, string name, string value)
    {
        if (Fixed.TryGetValue(name, out var harmless))
        {
            if (!harmless.Contains(value, StringComparer.OrdinalIgnoreCase))
            {
                throw new FormatException();
            }

            return;
        }

        // Any keyword of Npgsql's own may be given too, such as maximum_pool_size.
        var keyword = Renamed.GetValueOrDefault(name, name.Replace('_', ' '));
        if (!settings.ContainsKey(keyword))
        {
            throw ConnectionStrings.Malformed($"{Describe(name)} is not supported");
        }

        settings[keyword] = value;
    }

    // A leading '!' forbids the method.
    private static string AuthMethod(string given)
    {
        var name = given.TrimStart('!');
        var renamed = name switch
        {
            "scram-sha-256" => "ScramSHA256",
            "password" => "Password",
            "none" => "None",
            "md5" or "gss" or "sspi" => name.ToUpperInvariant(),
            _ => name,
        };
        return given[..^name.Length] + renamed;
    }

    // In libpq, naming a root certificate makes the check stricter.
    private static void ApplyRootCertificate(NpgsqlConnectionStringBuilder settings, string path)
    {
        if (path.Length == 0)
        {
            return;
        }

        if (path == "system")
        {
            settings.SslMode = SslMode.VerifyFull;
            return;
        }

        settings.RootCertificate = path;
        if (settings.SslMode == SslMode.Require)
        {
            settings.SslMode = SslMode.VerifyCA;
        }
    }

    private static string Describe(string name) => PlainName().IsMatch(name) ? $"the parameter {name}" : "a parameter";

    [GeneratedRegex(@"\A[A-Za-z_]{1,40}\z")]
    private static partial Regex PlainName();
}
