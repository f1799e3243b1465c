using System.Diagnostics;
using System.Net;
using AuctionPlatform.Embedded;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Machine;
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
            Assert.Equal(PrivateFolder.OwnerOnly, File.GetUnixFileMode(_scratch.Folder));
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
    public async Task With_no_proc_a_leftover_server_is_stopped_and_a_neighbour_is_not()
    {
        Assert.SkipUnless(File.Exists("/usr/bin/lsof") || File.Exists("/usr/sbin/lsof"), "There is no lsof.");
        var cancel = CancellationToken.None;
        var noProc = _scratch.PathOf("no-proc");
        var ours = await ServerFolder.OpenAsync(
            Folder,
            PostgresBinaries.UsualFolders(),
            PortablePostgres.Default,
            cancel
        );

        // Another program may take the first port before the server does.
        await using var server = await Postmaster.TryStartAsync(ours, FreePort.Next(IPAddress.Loopback), cancel)
            ?? await Postmaster.TryStartAsync(ours, FreePort.Next(IPAddress.Loopback), cancel);
        var serverId = ServerId;
        var copy = ours with { Path = _scratch.PathOf("copy") };
        Directory.CreateDirectory(ServerFolder.DataIn(copy.Path));
        File.Copy(ServerFolder.PidFileIn(ours.Path), ServerFolder.PidFileIn(copy.Path));
        await copy.Account.GiveAsync(copy.Path, cancel);

        await LeftoverServer.ClearAsync(copy, noProc, cancel);
        Assert.False(File.Exists(ServerFolder.PidFileIn(copy.Path)));
        Assert.Equal(serverId, ServerId);

        await LeftoverServer.ClearAsync(ours, noProc, cancel);
        await server!.WaitForExitAsync(cancel).WaitAsync(Wait.Timeout, cancel);

        // A server whose pid file is deleted also stops, a minute later and with other words.
        Assert.Contains("received fast shutdown request", File.ReadAllText(ServerFolder.LogIn(ours.Path)));
    }

    [Theory]
    [InlineData("server", 0, true)]
    [InlineData("server", -60, false)]
    [InlineData("original", 0, false)]
    public void On_Windows_a_process_is_ours_only_if_it_wrote_the_pid_file_here(string writtenIn, int shift, bool ours)
    {
        using var process = Process.GetCurrentProcess();
        var server = _scratch.PathOf("server");
        var writtenAt = new DateTimeOffset(process.StartTime).ToUnixTimeSeconds() + shift;
        Directory.CreateDirectory(ServerFolder.DataIn(server));
        File.WriteAllLines(
            ServerFolder.PidFileIn(server),
            [
                $"{process.Id}",
                ServerFolder.DataIn(WindowsPath.ForPostgres(_scratch.Folder) + "/" + writtenIn),
                $"{writtenAt}",
            ]
        );

        Assert.Equal(ours, WindowsServer.IsRunning(server));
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
