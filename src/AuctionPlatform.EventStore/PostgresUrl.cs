using System.Globalization;
using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>
/// Reads libpq's URL, <c>postgres://user:password@host:port,host:port/database?name=value</c>.
/// <see cref="Uri"/> knows only one host. No error quotes a value, since a badly escaped password
/// can end up anywhere.
/// </summary>
internal static class PostgresUrl
{
    public static bool Matches(string text) =>
        text.StartsWith("postgres://", StringComparison.Ordinal)
        || text.StartsWith("postgresql://", StringComparison.Ordinal);

    public static NpgsqlConnectionStringBuilder Read(string url)
    {
        var (beforeQuery, query) = Cut(url[(url.IndexOf(':') + "://".Length)..], '?');
        var (authority, database) = Cut(beforeQuery, '/');
        var at = authority.LastIndexOf('@');
        var (user, password) = Cut(at < 0 ? "" : authority[..at], ':');
        var servers = authority[(at + 1)..].Split(',').Select(SplitServer).ToList();

        // As in libpq, each part of the URL is short for a parameter, and the query overrides it.
        Dictionary<string, string> parameters = new()
        {
            ["user"] = Uri.UnescapeDataString(user),
            ["password"] = Uri.UnescapeDataString(password),
            ["dbname"] = Uri.UnescapeDataString(database),
            ["host"] = string.Join(',', servers.Select(server => Uri.UnescapeDataString(server.Host))),
            ["port"] = string.Join(',', servers.Select(server => server.Port)),
        };
        foreach (var pair in query.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            if (!pair.Contains('='))
            {
                throw ConnectionStrings.Malformed("a parameter of the URL has no '='");
            }

            var (name, value) = Cut(pair, '=');
            parameters[Uri.UnescapeDataString(name)] = Uri.UnescapeDataString(value);
        }

        var settings = new NpgsqlConnectionStringBuilder();
        SetServers(settings, parameters);
        LibpqParameters.Apply(settings, parameters);
        return settings;
    }

    private static (string Before, string After) Cut(string text, char separator)
    {
        var at = text.IndexOf(separator);
        return at < 0 ? (text, "") : (text[..at], text[(at + 1)..]);
    }

    private static (string Host, string Port) SplitServer(string server)
    {
        if (!server.StartsWith('['))
        {
            return Cut(server, ':');
        }

        var (address, rest) = Cut(server[1..], ']');
        var (stray, port) = Cut(rest, ':');
        if (!server.Contains(']') || stray.Length > 0)
        {
            throw ConnectionStrings.Malformed("an IPv6 address must be written as [ADDRESS] or [ADDRESS]:PORT");
        }

        return (address, port);
    }

    private static void SetServers(NpgsqlConnectionStringBuilder settings, Dictionary<string, string> parameters)
    {
        parameters.Remove("host", out var hostList);
        parameters.Remove("port", out var portList);
        if (parameters.Remove("hostaddr", out var addresses) && addresses.Length > 0)
        {
            if (parameters.GetValueOrDefault("sslmode") == "verify-full")
            {
                throw ConnectionStrings.Malformed("the parameter hostaddr is not supported with sslmode=verify-full");
            }

            hostList = addresses;
        }

        var hosts = hostList!.Split(',');
        var ports = Array.ConvertAll(portList!.Split(','), ReadPort);
        if (hosts.Contains(""))
        {
            throw ConnectionStrings.Malformed("it names no host");
        }

        if (ports.Length != 1 && ports.Length != hosts.Length)
        {
            throw ConnectionStrings.Malformed("it must give one port, or one for each host");
        }

        if (hosts.Length == 1)
        {
            settings.Host = hosts[0];
            settings.Port = ports[0];
            return;
        }

        settings.Host = string.Join(',', hosts.Select((host, place) => WithPort(host, ports[place % ports.Length])));
    }

    private static string WithPort(string host, int port) => host.Contains(':') ? $"[{host}]:{port}" : $"{host}:{port}";

    private static int ReadPort(string text)
    {
        if (text.Length == 0)
        {
            return NpgsqlConnection.DefaultPort;
        }

        return ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var port) && port > 0
            ? port
            : throw ConnectionStrings.Malformed(
                "a port is not a number from 1 to 65535. In a password, write / as %2F and ? as %3F"
            );
    }
}
