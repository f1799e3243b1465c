using System.Collections.Concurrent;
using AuctionPlatform.Embedded;
using DotNet.Testcontainers.Configurations;
using Npgsql;
using Testcontainers.PostgreSql;

namespace AuctionPlatform.Testing;

/// <summary>A real server for tests: the one in AUCTION_TEST_DATABASE, else a container if Docker can start one, else the embedded one.</summary>
public sealed class TestPostgres : IAsyncDisposable
{
    private readonly string _server;
    private readonly Func<TestPostgres, Task> _cleanUp;
    private readonly ConcurrentQueue<string> _databases = new();

    private TestPostgres(string server, Func<TestPostgres, Task> cleanUp) => (_server, _cleanUp) = (server, cleanUp);

    /// <summary>For benchmarks, whose commits must cost what they do on a disk.</summary>
    public static Task<TestPostgres> StartAsync() => StartAsync(DataFolder.NewTemporaryPath);

    /// <summary>For tests, which make hundreds of databases. The embedded server keeps them in memory if there is room.</summary>
    public static Task<TestPostgres> StartInMemoryAsync() =>
        StartAsync(() => NewFolderInMemory() ?? DataFolder.NewTemporaryPath());

    private static async Task<TestPostgres> StartAsync(Func<string> newFolder)
    {
        if (Environment.GetEnvironmentVariable("AUCTION_TEST_DATABASE") is { Length: > 0 } given)
        {
            return new TestPostgres(given, server => server.DropDatabasesAsync());
        }

        var inContainer = DockerAnswers() ? await TryStartContainerAsync() : null;
        return inContainer ?? await StartEmbeddedAsync(newFolder());
    }

    /// <summary>The connection string of a new, empty database.</summary>
    public async Task<string> CreateDatabaseAsync()
    {
        var name = $"auction_test_{Guid.NewGuid():N}";
        await ExecuteAsync($"create database {name} template template0 encoding 'UTF8'");
        _databases.Enqueue(name);
        return new NpgsqlConnectionStringBuilder(_server) { Database = name }.ConnectionString;
    }

    public async ValueTask DisposeAsync() => await _cleanUp(this);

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

    private async Task DropDatabasesAsync()
    {
        while (_databases.TryDequeue(out var name))
        {
            await ExecuteAsync($"drop database {name} with (force)");
        }
    }

    private async Task ExecuteAsync(string sql)
    {
        await using var connection = new NpgsqlConnection(
            new NpgsqlConnectionStringBuilder(_server) { Pooling = false, CommandTimeout = 120 }.ConnectionString
        );
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }
}
