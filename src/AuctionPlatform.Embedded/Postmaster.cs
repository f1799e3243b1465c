using System.Diagnostics;
using System.Globalization;

namespace AuctionPlatform.Embedded;

/// <summary>One run of PostgreSQL's main process.</summary>
internal sealed class Postmaster : IAsyncDisposable
{
    // The shell becomes the server, after it forks a watcher. The watcher waits for the end of a pipe that only the
    // node holds open, so the server stops with the node even after kill -9. Its own process group keeps a terminal's
    // Ctrl-C from it.
    private const string RunScript = """
        umask 077; [ -f "$0" ] && mv -f "$0" "$0.old"
        exec 3<&0 </dev/null >"$0" 2>&1
        run='{ read -r _ <&3; kill -INT $$; exit 0; } & exec "$@" 3<&-'
        command -v setsid >/dev/null && exec setsid /bin/sh -c "$run" postgres-watcher "$@"
        exec perl -e 'setpgrp; exec @ARGV' /bin/sh -c "$run" postgres-watcher "$@"
        """;

    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(60);

    private static readonly string[] Settings =
    [
        "listen_addresses=127.0.0.1",
        "unix_socket_directories=",
        "fsync=on",
        "synchronous_commit=on",
        "full_page_writes=on",
    ];

    private readonly ServerFolder _folder;
    private readonly Process _process;

    private Postmaster(ServerFolder folder, Process process) => (_folder, _process) = (folder, process);

    /// <summary>
    /// Stops what an earlier node left, and starts the server. Null if it ended before it was ready; its log says why.
    /// </summary>
    public static async Task<Postmaster?> TryStartAsync(ServerFolder folder, int port, CancellationToken cancel)
    {
        if (await LaunchAsync(folder, port, cancel) is not { } process)
        {
            return null;
        }

        var server = new Postmaster(folder, process);
        var ready = false;
        try
        {
            // No time-out: recovery after a crash takes as long as it takes.
            while (!ready && !process.HasExited)
            {
                await Task.Delay(10, cancel);
                ready = ServerFolder.ReadyServer(folder.Path)?.ProcessId == process.Id;
            }

            return ready ? server : null;
        }
        finally
        {
            if (!ready)
            {
                await server.DisposeAsync();
            }
        }
    }

    public Task WaitForExitAsync(CancellationToken cancel) => _process.WaitForExitAsync(cancel);

    public async ValueTask DisposeAsync()
    {
        if (OperatingSystem.IsWindows())
        {
            await WindowsServer.StopAsync(_folder);
        }
        else
        {
            _process.StandardInput.Close();
        }

        try
        {
            await _process.WaitForExitAsync().WaitAsync(StopTimeout);
        }
        catch (TimeoutException)
        {
            _process.Kill(entireProcessTree: true);
        }

        _process.Dispose();
    }

    private static async Task<Process?> LaunchAsync(ServerFolder folder, int port, CancellationToken cancel)
    {
        string[] options =
        [
            "-p",
            port.ToString(CultureInfo.InvariantCulture),
            .. Settings.Select(setting => $"--{setting}"),
        ];
        if (OperatingSystem.IsWindows())
        {
            return await WindowsServer.StartAsync(folder, options, cancel);
        }

        await LeftoverServer.ClearAsync(folder, "/proc", cancel);
        using var reachable = await AccountPath.OpenAsync(folder.Account, folder.Path, cancel);
        var data = ServerFolder.DataIn(reachable.Path);
        return Process.Start(
            folder.Account.Command(
                "/bin/sh",
                [
                    "-c",
                    RunScript,
                    ServerFolder.LogIn(reachable.Path),
                    folder.Binaries.Program("postgres"),
                    "-D",
                    data,
                    .. options,
                ]
            )
        );
    }
}
