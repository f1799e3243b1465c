using System.Globalization;
using System.Net;
using AuctionPlatform.Storage.Embedded;
using AuctionPlatform.Testing;
using Npgsql;

namespace AuctionPlatform.Faults.Rig;

/// <summary>A place in the cluster, filled by one process after another. Its HTTP address stays; its silo ports are new each time.</summary>
internal sealed class Node : IAsyncDisposable
{
    private readonly string _role;
    private readonly string _logPath;
    private readonly Dictionary<string, string> _environment;
    private NodeProcess? _process;

    public Node(string role, string logPath, string database, IReadOnlyDictionary<string, string> environment)
    {
        var connection = new NpgsqlConnectionStringBuilder(database);
        Proxy = new DatabaseProxy(connection.Port);
        connection.Port = Proxy.Port;
        (_role, _logPath) = (role, logPath);
        _environment = new(environment) { ["AUCTION_DATABASE"] = connection.ConnectionString };
    }

    public Uri Url { get; } = new($"http://127.0.0.1:{FreePort.Next(IPAddress.Loopback)}");

    public DatabaseProxy Proxy { get; }

    public int SiloPort { get; private set; }

    public NodeProcess Process => _process ?? throw new InvalidOperationException("The node has not been started.");

    /// <summary>Starts a new process, after killing any that is still there.</summary>
    public async Task StartAsync()
    {
        await RetireAsync();
        SiloPort = FreePort.Next(IPAddress.Loopback);
        string[] port = _role == "gateway" ? [] : ["--silo-port", SiloPort.ToString(CultureInfo.InvariantCulture)];
        _process = NodeProcess.Start(["--role", _role, "--urls", Url.OriginalString, .. port], _environment);
        await _process.WaitUntilReadyAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await RetireAsync();
        Proxy.Dispose();
    }

    private async Task RetireAsync()
    {
        if (_process is { } process)
        {
            _process = null;
            await process.DisposeAsync();
            await File.AppendAllTextAsync(_logPath, $"{process.Output}\n--- ended at {DateTime.UtcNow:O}\n");
        }
    }
}
