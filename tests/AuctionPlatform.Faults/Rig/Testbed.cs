using System.Globalization;
using System.Security.Cryptography;
using AuctionPlatform.Embedded;
using AuctionPlatform.Testing;
using Npgsql;

namespace AuctionPlatform.Faults.Rig;

/// <summary>Nodes as real processes on default settings, and a PostgreSQL of their own that may be crashed.</summary>
internal sealed class Testbed : IAsyncDisposable
{
    private readonly DataFolder _folder;
    private readonly EmbeddedPostgres _postgres;
    private readonly string _masterKey = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
    private readonly List<Node> _nodes = [];

    private Testbed(DataFolder folder, EmbeddedPostgres postgres) => (_folder, _postgres) = (folder, postgres);

    public string OperatorKey { get; } = RandomNumberGenerator.GetHexString(32);

    /// <summary>How far the fastest clock is ahead of ours.</summary>
    public TimeSpan Skew { get; private init; }

    public IReadOnlyList<Node> Nodes => _nodes;

    /// <summary>The node that serves the API.</summary>
    public Node Front => _nodes[^1];

    public IReadOnlyList<Node> Silos => _nodes[..^1];

    /// <summary>Two silos and a gateway, started together on an empty database. With a skew, one silo's clock is ahead and the gateway's behind.</summary>
    public static Task<Testbed> StartClusterAsync(string logFolder, int skewSeconds = 0) =>
        StartAsync(logFolder, null, ("silo", 0), ("silo", skewSeconds), ("gateway", -skewSeconds));

    /// <summary>The same cluster, running another build.</summary>
    public static Task<Testbed> StartClusterAsync(string logFolder, string program) =>
        StartAsync(logFolder, program, ("silo", 0), ("silo", 0), ("gateway", 0));

    public static Task<Testbed> StartSingleNodeAsync(string logFolder) => StartAsync(logFolder, null, ("all", 0));

    public async Task<T> QueryAsync<T>(string sql)
    {
        await using var connection = new NpgsqlConnection($"{_postgres.ConnectionString};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        return (T)(await command.ExecuteScalarAsync())!;
    }

    /// <summary>Keeps the read models from taking in anything for so long.</summary>
    public Task StallReadModelsAsync(TimeSpan length) =>
        QueryAsync<long>(
            FormattableString.Invariant(
                $"""
                select count(pg_sleep({length.TotalSeconds}))
                from (select from auction.mt_event_progression where name <> 'HighWaterMark' for update) held
                """
            )
        );

    public Task<long> CountEventsAsync(string type) =>
        QueryAsync<long>($"select count(*) from auction.mt_events where type = '{type}'");

    public Task<bool> IsDeclaredDeadAsync(Node silo) =>
        QueryAsync<bool>(
            $"select not exists (select from auction.cluster_members where address like '127.0.0.1:{silo.SiloPort}@%' and status <> 'Dead')"
        );

    /// <summary>kill -9 of every process of the server. It then recovers from its write-ahead log.</summary>
    public async Task CrashPostgresAsync()
    {
        var postmaster = await QueryAsync<int>("select split_part(pg_read_file('postmaster.pid'), E'\\n', 1)::int");
        var workers = await QueryAsync<int[]>(
            "select array_agg(pid) from pg_stat_activity where pid <> pg_backend_pid()"
        );
        foreach (var processId in workers.Prepend(postmaster))
        {
            Signals.Send(processId, Signals.Kill);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_nodes.Select(node => node.DisposeAsync().AsTask()));
        await _postgres.DisposeAsync();
        Directory.Delete(_folder.Path, recursive: true);
    }

    private static async Task<Testbed> StartAsync(
        string logFolder,
        string? program,
        params (string Role, int SkewSeconds)[] nodes
    )
    {
        Directory.CreateDirectory(logFolder);
        var folder = new DataFolder(DataFolder.NewTemporaryPath());
        var bed = new Testbed(folder, await EmbeddedPostgres.StartAsync(folder, CancellationToken.None))
        {
            Skew = TimeSpan.FromSeconds(nodes.Max(node => node.SkewSeconds)),
        };
        try
        {
            foreach (var (role, skewSeconds) in nodes)
            {
                var log = Path.Combine(logFolder, $"{role}-{bed._nodes.Count + 1}.log");
                bed._nodes.Add(
                    new Node(role, log, bed._postgres.ConnectionString, bed.Variables(skewSeconds))
                    {
                        Program = program,
                    }
                );
            }

            await Task.WhenAll(bed._nodes.Select(node => node.StartAsync()));
            return bed;
        }
        catch
        {
            await bed.DisposeAsync();
            throw;
        }
    }

    private Dictionary<string, string> Variables(int skewSeconds)
    {
        var variables = new Dictionary<string, string>
        {
            ["AUCTION_OPERATOR_KEY"] = OperatorKey,
            ["AUCTION_MASTER_KEY"] = _masterKey,
        };
        if (skewSeconds != 0)
        {
            variables["LD_PRELOAD"] = Directory
                .GetDirectories("/usr/lib")
                .Select(folder => $"{folder}/faketime/libfaketimeMT.so.1")
                .FirstOrDefault(File.Exists)
                ?? throw new InvalidOperationException("Skewing clocks needs libfaketime: apt install faketime.");
            variables["FAKETIME"] = skewSeconds.ToString("+0;-0", CultureInfo.InvariantCulture);
            variables["FAKETIME_DONT_FAKE_MONOTONIC"] = "1";
            variables["FAKETIME_FORCE_MONOTONIC_FIX"] = "0";
        }

        return variables;
    }
}
