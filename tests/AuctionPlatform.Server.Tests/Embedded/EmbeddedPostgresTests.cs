using System.Diagnostics;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Embedded;
using AuctionPlatform.Testing;
using Npgsql;

namespace AuctionPlatform.Server.Tests.Embedded;

public sealed class EmbeddedPostgresTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private DataFolder Folder => new(_scratch.PathOf("it's a nœud"));

    private int ServerId => ServerFolder.ReadyServer(Folder.ServerPath)!.Value.ProcessId;

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_server_is_durable_private_and_gone_when_disposed()
    {
        int serverId;
        using (Folder.Lock())
        await using (var server = await StartAsync())
        {
            serverId = ServerId;
            var settings = await Sql.ScalarAsync(
                server.ConnectionString,
                """
                select concat_ws(' ', current_setting('fsync'), current_setting('synchronous_commit'), current_setting('listen_addresses'),
                                 current_setting('server_encoding'), current_setting('jit'), datcollate)
                from pg_database where datname = current_database()
                """
            );
            var stranger = await Assert.ThrowsAsync<PostgresException>(() =>
                Sql.ScalarAsync($"{server.ConnectionString};Password=guess", "select 1")
            );

            Assert.Equal("on on 127.0.0.1 UTF8 off C", settings);
            Assert.Equal(PostgresErrorCodes.InvalidPassword, stranger.SqlState);
            Assert.Equal(server.ConnectionString, EmbeddedPostgres.FindRunning(Folder));
        }

        Assert.Null(EmbeddedPostgres.FindRunning(Folder));
        Assert.Throws<ArgumentException>(() => Process.GetProcessById(serverId));
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(DataFolder.OwnerOnly, File.GetUnixFileMode(_scratch.Folder));
        }
    }

    [Fact]
    public async Task A_killed_server_comes_back_on_its_port_with_its_rows()
    {
        await using var server = await StartAsync();
        await Sql.ScalarAsync(server.ConnectionString, "create table kept as select 7 as n");
        using var killed = Process.GetProcessById(ServerId);
        killed.Kill();

        await Wait.UntilAsync("the server is back", () =>
            ServerFolder.ReadyServer(Folder.ServerPath) is { } back && back.ProcessId != killed.Id
        );

        Assert.Equal(7, await Sql.ScalarAsync(server.ConnectionString, "select n from kept"));
    }

    [Fact]
    public async Task A_stale_pid_file_neither_blocks_the_start_nor_harms_the_process_that_it_names()
    {
        await using var neighbour = await EmbeddedPostgres.StartAsync(
            new DataFolder(_scratch.PathOf("neighbour")),
            CancellationToken.None
        );
        var startedAt = await Sql.ScalarAsync(neighbour.ConnectionString, "select pg_postmaster_start_time()");
        await (await StartAsync()).DisposeAsync();
        var neighbourId = ServerFolder.ReadyServer(_scratch.PathOf("neighbour/postgres"))!.Value.ProcessId;
        await File.WriteAllTextAsync(ServerFolder.PidFileIn(Folder.ServerPath), $"{neighbourId}\n");

        await using var server = await StartAsync();

        Assert.Equal(1, await Sql.ScalarAsync(server.ConnectionString, "select 1"));
        Assert.Equal(startedAt, await Sql.ScalarAsync(neighbour.ConnectionString, "select pg_postmaster_start_time()"));
    }

    [Fact]
    public async Task A_server_that_cannot_start_is_explained_from_its_log()
    {
        await (await StartAsync()).DisposeAsync();
        await File.AppendAllTextAsync(
            Path.Combine(ServerFolder.DataIn(Folder.ServerPath), "postgresql.conf"),
            "shared_buffers = plenty\n"
        );

        Assert.Contains("plenty", (await Assert.ThrowsAsync<StartupException>(StartAsync)).Message);
    }

    private Task<EmbeddedPostgres> StartAsync() => EmbeddedPostgres.StartAsync(Folder, CancellationToken.None);
}
