using System.Diagnostics;
using System.Net;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Machine;
using Npgsql;

namespace AuctionPlatform.Embedded;

/// <summary>
/// A real PostgreSQL server in a data folder: on loopback, behind a password, and durable. If it dies, it is started
/// again.
/// </summary>
public sealed class EmbeddedPostgres : IAsyncDisposable
{
    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan RestartPause = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource _stopping = new();
    private readonly Task _supervision;

    private EmbeddedPostgres(ServerFolder folder, Postmaster server, int port, string password)
    {
        ConnectionString = ConnectionStringFor(port, password);
        _supervision = SuperviseAsync(folder, server, port, _stopping.Token);
    }

    public string ConnectionString { get; }

    /// <summary>
    /// Starts the server, making its database on first use. The caller holds <see cref="DataFolder.Lock"/>.
    /// </summary>
    public static Task<EmbeddedPostgres> StartAsync(DataFolder folder, CancellationToken cancel) =>
        StartAsync(folder, PostgresBinaries.UsualFolders(), PortablePostgres.Default, cancel);

    /// <summary>The connection string of the server that a live node runs in the folder, if there is one.</summary>
    public static string? FindRunning(DataFolder folder) =>
        folder.FindDatabasePassword() is { } password
        && folder.IsLocked()
        && ServerFolder.ReadyServer(folder.ServerPath) is { } server
            ? ConnectionStringFor(server.Port, password)
            : null;

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await _supervision;
    }

    internal static async Task<EmbeddedPostgres> StartAsync(
        DataFolder folder,
        IEnumerable<string> installed,
        PortablePostgres portable,
        CancellationToken cancel
    )
    {
        try
        {
            var serverFolder = await ServerFolder.OpenAsync(folder, installed, portable, cancel);
            var began = Stopwatch.GetTimestamp();
            while (true)
            {
                var port = FreePort.Next(IPAddress.Loopback);
                if (await Postmaster.TryStartAsync(serverFolder, port, cancel) is { } server)
                {
                    return new EmbeddedPostgres(serverFolder, server, port, folder.DatabasePassword());
                }

                // A killed server's last workers hold its shared memory for a moment, and another program may take the
                // port first.
                var log = serverFolder.EndOfLog();
                if (!log.Contains("in use", StringComparison.Ordinal) || Stopwatch.GetElapsedTime(began) > StartTimeout)
                {
                    throw new StartupException(
                        $"PostgreSQL did not start in {serverFolder.Path}. Its log ends: {log}"
                            + WindowsPath.Advice(serverFolder.Path, serverFolder.Binaries.Folder)
                    );
                }

                await Task.Delay(RestartPause, cancel);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw folder.Unusable(error);
        }
    }

    private static string ConnectionStringFor(int port, string password) =>
        new NpgsqlConnectionStringBuilder
        {
            Host = "127.0.0.1",
            Port = port,
            Database = "postgres",
            Username = ServerFolder.User,
            Password = password,
            SslMode = SslMode.Disable,
            GssEncryptionMode = GssEncryptionMode.Disable,
        }.ConnectionString;

    private static async Task SuperviseAsync(
        ServerFolder folder,
        Postmaster? server,
        int port,
        CancellationToken stopping
    )
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await using (var running = server)
                {
                    server = null;
                    await (running?.WaitForExitAsync(stopping) ?? Task.CompletedTask);
                }

                await Task.Delay(RestartPause, stopping);
                server = await Postmaster.TryStartAsync(folder, port, stopping);
            }
            catch (Exception error) when (error is OperationCanceledException or StartupException or IOException)
            {
                // The node's health reports the outage, and the next turn tries again.
            }
        }

        if (server is not null)
        {
            await server.DisposeAsync();
        }
    }
}
