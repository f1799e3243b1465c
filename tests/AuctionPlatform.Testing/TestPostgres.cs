using System.Collections.Concurrent;
using System.Security.Cryptography;
using AuctionPlatform.Embedded;
using AuctionPlatform.EventStore;
using DotNet.Testcontainers.Configurations;
using Npgsql;
using Testcontainers.PostgreSql;

namespace AuctionPlatform.Testing;

/// <summary>A real server for tests: the one in AUCTION_TEST_DATABASE, else a container if Docker can start one, else the embedded one.</summary>
public sealed class TestPostgres : IAsyncDisposable
{
    private readonly string _server;
    private readonly NpgsqlDataSource _admin;
    private readonly Func<TestPostgres, Task> _cleanUp;
    private readonly ConcurrentQueue<string> _databases = new();

    private TestPostgres(string server, Func<TestPostgres, Task> cleanUp)
    {
        _server = server;
        _admin = NpgsqlDataSource.Create(new NpgsqlConnectionStringBuilder(server) { CommandTimeout = 120 });
        _cleanUp = cleanUp;
    }

    /// <summary>For benchmarks, whose commits must cost what they do on a disk.</summary>
    public static Task<TestPostgres> StartAsync() =>
        StartAsync(() => StartEmbeddedAsync(DataFolder.NewTemporaryPath()));

    /// <summary>For tests, which make hundreds of databases. The embedded server keeps them in memory if there is room.</summary>
    public static Task<TestPostgres> StartInMemoryAsync() =>
        StartAsync(async () =>
        {
            var server = await StartEmbeddedAsync(NewFolderInMemory() ?? DataFolder.NewTemporaryPath());
            await server.TuneForShortLivesAsync();
            return server;
        });

    private static async Task<TestPostgres> StartAsync(Func<Task<TestPostgres>> startEmbedded)
    {
        if (Environment.GetEnvironmentVariable("AUCTION_TEST_DATABASE") is { Length: > 0 } given)
        {
            return new TestPostgres(given, server => server.DropDatabasesAsync());
        }

        var inContainer = DockerAnswers() ? await TryStartContainerAsync() : null;
        return inContainer ?? await startEmbedded();
    }

    /// <summary>The connection string of a new, empty database.</summary>
    public Task<string> CreateDatabaseAsync() => CreateFromAsync("template0");

    /// <summary>The same, of a copy of a database to which nothing is connected.</summary>
    public Task<string> CopyDatabaseAsync(string original) =>
        CreateFromAsync(new NpgsqlConnectionStringBuilder(original).Database!);

    public async ValueTask DisposeAsync()
    {
        await _cleanUp(this);
        await _admin.DisposeAsync();
    }

    // Testcontainers finds the engine that the user has set up, and leaves this null when none answers.
    private static bool DockerAnswers() => TestcontainersSettings.OS.DockerEndpointAuthConfig is not null;

    private static async Task<TestPostgres?> TryStartContainerAsync()
    {
        var container = new PostgreSqlBuilder("postgres:18").WithCommand("-c", "max_connections=300").Build();
        try
        {
            await container.StartAsync();
        }
        catch (Exception failure)
        {
            // Docker and its client have no one exception for an image that cannot be had.
            await Console.Error.WriteLineAsync(
                $"No container started, so the embedded PostgreSQL is used: {failure.Message}"
            );
            await container.DisposeAsync();
            return null;
        }

        return new TestPostgres(container.GetConnectionString(), async _ => await container.DisposeAsync());
    }

    private static string? NewFolderInMemory()
    {
        const string Memory = "/dev/shm";
        const long RoomNeeded = 8L << 30;
        if (
            !OperatingSystem.IsLinux()
            || !Directory.Exists(Memory)
            || new DriveInfo(Memory).AvailableFreeSpace < RoomNeeded
        )
        {
            return null;
        }

        // Under root the server runs as another user, who must be able to pass through.
        const UnixFileMode Own = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        var path = Path.Combine(Memory, $"auction-{Guid.NewGuid():N}");
        return Directory.CreateDirectory(path, Own | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute).FullName;
    }

    private static async Task<TestPostgres> StartEmbeddedAsync(string path)
    {
        var folder = new DataFolder(path);
        var server = await EmbeddedPostgres.StartAsync(folder, CancellationToken.None);
        return new TestPostgres(server.ConnectionString, async _ =>
        {
            await server.DisposeAsync();
            Directory.Delete(folder.Path, recursive: true);
        });
    }

    /// <summary>SCRAM with one round of hashing in place of 4,096, which is enough for a random password.</summary>
    private static string QuickVerifierOf(string password)
    {
        var salt = RandomNumberGenerator.GetBytes(16);
        var salted = Rfc2898DeriveBytes.Pbkdf2(password, salt, 1, HashAlgorithmName.SHA256, SHA256.HashSizeInBytes);
        var storedKey = Convert.ToBase64String(SHA256.HashData(HMACSHA256.HashData(salted, "Client Key"u8)));
        var serverKey = Convert.ToBase64String(HMACSHA256.HashData(salted, "Server Key"u8));
        return $"SCRAM-SHA-256$1:{Convert.ToBase64String(salt)}${storedKey}:{serverKey}";
    }

    private async Task DropDatabasesAsync()
    {
        while (_databases.TryDequeue(out var name))
        {
            await _admin.ExecuteAsync($"drop database {name} with (force)");
        }
    }

    private async Task<string> CreateFromAsync(string template)
    {
        var name = $"auction_test_{Guid.NewGuid():N}";
        await _admin.ExecuteAsync($"create database {name} template {template} encoding 'UTF8'");
        _databases.Enqueue(name);
        return new NpgsqlConnectionStringBuilder(_server) { Database = name }.ConnectionString;
    }

    /// <summary>Tests leave hundreds of databases behind, and open thousands of connections.</summary>
    private async Task TuneForShortLivesAsync()
    {
        var password = new NpgsqlConnectionStringBuilder(_server).Password!;
        await _admin.ExecuteAsync($"alter role current_user password '{QuickVerifierOf(password)}'");
        await _admin.ExecuteAsync("alter system set autovacuum = off");
        await _admin.ExecuteAsync("alter system set wal_init_zero = off");
        await _admin.ExecuteAsync("select pg_reload_conf()");
    }
}
