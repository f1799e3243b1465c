using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using AuctionPlatform.Client;
using AuctionPlatform.EventStore.Machine;
using AuctionPlatform.Testing;
using Npgsql;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>One PostgreSQL, and on it, as processes of their own, a node on default settings and perhaps the textbook server.</summary>
internal sealed class Bench : IAsyncDisposable
{
    public const string OperatorKey = "the-operator-key-of-the-benchmarks";
    public const string MasterKey = "dGhlIG1hc3RlciBrZXkgb2YgdGhlIGJlbmNobWFya3M=";

    /// <summary>The runtime profiles hot code before it optimises it, and shares the cores with the load meanwhile.</summary>
    public const double WarmUpSeconds = 25;

    private const int TextbookPool = 32;

    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    private readonly TestPostgres _postgres;
    private Process? _textbook;

    private Bench(TestPostgres postgres, string database, NodeProcess node) =>
        (_postgres, Database, Node) = (postgres, database, node);

    public string Database { get; }

    public NodeProcess Node { get; private set; }

    private static Dictionary<string, string> Secrets =>
        new()
        {
            ["AUCTION_OPERATOR_KEY"] = OperatorKey,
            ["AUCTION_MASTER_KEY"] = MasterKey,
            ["AUCTION_WEBHOOK_ALLOW"] = "127.0.0.1",
        };

    public static Task<Bench> StartAsync(params string[] flags) => StartProgramAsync(NodeProcess.Program, flags);

    /// <summary>Its node is another build's auction.dll.</summary>
    public static async Task<Bench> StartProgramAsync(string program, params string[] flags)
    {
        var postgres = await TestPostgres.StartAsync();
        var database = await postgres.CreateDatabaseAsync();
        var bench = new Bench(
            postgres,
            database,
            NodeProcess.Start(["--database", database, .. flags], Secrets, program)
        );
        try
        {
            await bench.Node.WaitUntilReadyAsync();
            return bench;
        }
        catch
        {
            await bench.DisposeAsync();
            throw;
        }
    }

    /// <summary>Stops the node in good order, and starts another. It has a new address.</summary>
    public async Task RestartAsync()
    {
        await Node.TerminateAsync();
        await Node.DisposeAsync();
        Node = await NodeProcess.StartAsync(["--database", Database], Secrets);
    }

    public Task<string> CreateDatabaseAsync() => _postgres.CreateDatabaseAsync();

    public async Task ExecuteAsync(string sql)
    {
        await using var connection = new NpgsqlConnection($"{Database};Pooling=false;Command Timeout=0");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }

    public async Task<T> QueryAsync<T>(string sql)
    {
        await using var connection = new NpgsqlConnection($"{Database};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        return (T)(await command.ExecuteScalarAsync())!;
    }

    /// <summary>Starts a gateway, through which the node then serves only as a silo.</summary>
    public Task<NodeProcess> GatewayAsync() =>
        NodeProcess.StartAsync(["--role", "gateway", "--database", Database], Secrets);

    public async Task<Market> MarketAsync(int bidders = Market.Bidders)
    {
        var client = new AuctionClient(Node.Url, OperatorKey);
        var keys = new string[bidders];
        await Parallel.ForAsync(
            0,
            bidders,
            new ParallelOptions { MaxDegreeOfParallelism = 64 },
            async (number, cancel) =>
                keys[number] = (await client.CreateBidderAsync($"bidder-{number}", cancel: cancel)).Key!
        );
        return new(Node.Url, keys);
    }

    public async Task<Market> TextbookAsync()
    {
        string[] ports = [.. Enumerable.Range(0, 3).Select(_ => $"{FreePort.Next(IPAddress.Loopback)}")];
        var database =
            $"{await _postgres.CreateDatabaseAsync()};Maximum Pool Size={TextbookPool};GSS Encryption Mode=Disable";
        _textbook = Process.Start(
            "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "AuctionPlatform.Textbook.dll"), database, .. ports]
        );
        var url = new Uri($"http://127.0.0.1:{ports[0]}");
        await Wait.UntilAsync("the textbook server answers", () =>
            Http.GetAsync(new Uri(url, "/health/ready")).ContinueWith(reply => reply.IsCompletedSuccessfully)
        );
        return new(url, [.. Enumerable.Range(0, Market.Bidders).Select(number => $"bidder-{number}")]);
    }

    /// <summary>The age in seconds of the oldest event that the read models lack.</summary>
    public async Task<double> LagAsync() =>
        (double)
            JsonNode.Parse(await Http.GetStringAsync(new Uri(Node.Url, "/health/ready")))!["projections"]![
                "lagSeconds"
            ]!;

    public Task CatchUpAsync() => Wait.UntilAsync("the read models are current", async () => await LagAsync() == 0);

    /// <summary>Runs a load, and returns with its result the projections' lag at each half second of it.</summary>
    public async Task<(LoadResult Load, List<double> Lags)> WatchLagAsync(Func<LoadResult> run)
    {
        var load = Task.Factory.StartNew(run, TaskCreationOptions.LongRunning);
        List<double> lags = [];
        while (await Task.WhenAny(load, Task.Delay(500)) != load)
        {
            lags.Add(await LagAsync());
        }

        return (await load, lags);
    }

    /// <summary>The sum of a metric's series on the node.</summary>
    public async Task<double> MetricAsync(string name)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(Node.Url, "/metrics"))
        {
            Headers = { Authorization = new("Bearer", OperatorKey) },
        };
        using var reply = await Http.SendAsync(request);
        var series = (await reply.Content.ReadAsStringAsync())
            .Split('\n')
            .Where(line => line.StartsWith(name, StringComparison.Ordinal))
            .ToList();
        return series.Count > 0
            ? series.Sum(line =>
                double.Parse(line[(line.LastIndexOf('}') + 1)..].Split(' ')[1], CultureInfo.InvariantCulture)
            )
            : throw new InvalidOperationException($"The node has no metric {name}.");
    }

    /// <summary>Runs the command line against this node and its database, and returns the seconds that it took, start-up included.</summary>
    public async Task<double> CommandAsync(params string[] arguments) => (await MeasureAsync(arguments)).Seconds;

    /// <summary>The same, with the command's peak of resident memory.</summary>
    public async Task<(double Seconds, double Megabytes)> MeasureAsync(params string[] arguments)
    {
        var command = new ProcessStartInfo("dotnet", [NodeProcess.Program, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (
            var (name, value) in Secrets.Concat([
                new("AUCTION_DATABASE", Database),
                new("AUCTION_URL", $"{Node.Url}"),
                new("AUCTION_KEY", OperatorKey),
            ])
        )
        {
            command.Environment[name] = value;
        }

        var clock = Stopwatch.StartNew();
        using var process = Process.Start(command)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        var peak = 0L;
        while (await Task.WhenAny(output, Task.Delay(100)) != output)
        {
            peak = Math.Max(peak, PeakBytes(process));
        }

        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peak / 1e6)
            : throw new InvalidOperationException($"auction {arguments[0]} failed: {await output}{await errors}");
    }

    public async ValueTask DisposeAsync()
    {
        _textbook?.Kill();
        _textbook?.Dispose();
        await Node.DisposeAsync();
        await _postgres.DisposeAsync();
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
