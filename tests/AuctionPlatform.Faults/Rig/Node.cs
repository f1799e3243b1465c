using System.Globalization;
using System.Net;
using AuctionPlatform.EventStore.Machine;
using AuctionPlatform.Testing;
using Npgsql;

namespace AuctionPlatform.Faults.Rig;

/// <summary>A place in the cluster, filled by one process after another. Its HTTP address stays; its silo ports are new each time.</summary>
internal sealed class Node : IAsyncDisposable
{
    private const int MostFalseDeaths = 3;

    private readonly string _role;
    private readonly string _logPath;
    private readonly Dictionary<string, string> _environment;
    private NodeProcess? _process;

    public Node(string role, string logPath, string database, IReadOnlyDictionary<string, string> environment)
    {
        Database = database;
        var connection = new NpgsqlConnectionStringBuilder(database);
        Proxy = new DatabaseProxy(connection.Port);
        connection.Port = Proxy.Port;
        (_role, _logPath) = (role, logPath);
        _environment = new(environment) { ["AUCTION_DATABASE"] = connection.ConnectionString };
    }

    public Uri Url { get; } = new($"http://127.0.0.1:{FreePort.Next(IPAddress.Loopback)}");

    public DatabaseProxy Proxy { get; }

    /// <summary>The auction.dll that the next process runs, or null for the one under test.</summary>
    public string? Program { get; set; }

    /// <summary>More flags for the next process.</summary>
    public string[] Flags { get; set; } = [];

    /// <summary>The connection string that passes no proxy.</summary>
    public string Database { get; }

    public int SiloPort { get; private set; }

    public NodeProcess Process => _process ?? throw new InvalidOperationException("The node has not been started.");

    /// <summary>How often the silo was declared dead though no fault had struck it, as happens on a starved machine.</summary>
    public int FalseDeaths { get; private set; }

    private bool WasVotedOut =>
        Process.HasExited && Process.Output.Contains("This silo is out of the cluster", StringComparison.Ordinal);

    /// <summary>Starts a new process, after killing any that is still there.</summary>
    public async Task StartAsync()
    {
        try
        {
            await LaunchAsync();
        }
        catch (InvalidOperationException) when (FalseDeaths < MostFalseDeaths && WasVotedOut)
        {
            await SuperviseAsync();
        }
    }

    /// <summary>Restarts a silo that was voted out, as a deployment's supervisor would.</summary>
    public async Task SuperviseAsync()
    {
        if (FalseDeaths < MostFalseDeaths && WasVotedOut)
        {
            FalseDeaths++;
            await StartAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await RetireAsync();
        Proxy.Dispose();
    }

    private async Task LaunchAsync()
    {
        await RetireAsync();
        SiloPort = FreePort.Next(IPAddress.Loopback);
        string[] port = _role == "gateway" ? [] : ["--silo-port", SiloPort.ToString(CultureInfo.InvariantCulture)];
        _process = NodeProcess.Start(
            ["--role", _role, "--urls", Url.OriginalString, .. port, .. Flags],
            _environment,
            Program
        );
        await _process.WaitUntilReadyAsync();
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
