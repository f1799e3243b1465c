using System.Diagnostics;
using System.Globalization;

namespace AuctionPlatform.Storage.Embedded;

/// <summary>One run of PostgreSQL's main process.</summary>
internal sealed class Postmaster : IAsyncDisposable
{
    // The shell becomes the server, after it forks a watcher. The watcher waits for the end of a pipe that only the node holds
    // open, so the server stops with the node even after kill -9. Its own process group keeps a terminal's Ctrl-C from it.
    private const string RunScript = """
        umask 077; [ -f "$0" ] && mv -f "$0" "$0.old"
        exec 3<&0 </dev/null >"$0" 2>&1
        run='{ read -r _ <&3; kill -INT $$; exit 0; } & exec "$@" 3<&-'
        command -v setsid >/dev/null && exec setsid /bin/sh -c "$run" postgres-watcher "$@"
        exec perl -e 'setpgrp; exec @ARGV' /bin/sh -c "$run" postgres-watcher "$@"
        """;

    // The id in a stale postmaster.pid may now be a zombie's or a stranger's, which PostgreSQL would take for a live server.
    // A server works in its data directory, and that tells ours from the others.
    private const string ClearScript = """
        pid=$(head -n 1 "$0/postmaster.pid")
        ours() { if [ -d /proc/self ]; then [ "/proc/$pid/cwd" -ef "$0" ]; else ps -o comm= -p "$pid" | grep -q postgres; fi; }
        if [ -n "$pid" ] && ours; then
          kill -INT "$pid"; kill -CONT "$pid"; waited=0
          while ours; do
            waited=$((waited + 1))
            [ $waited -eq 200 ] && kill -QUIT "$pid"
            [ $waited -eq 600 ] && { echo "process $pid does not stop" >&2; exit 1; }
            sleep 0.05
          done
        fi
        rm -f "$0/postmaster.pid"
        """;

    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(60);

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

    /// <summary>Stops what an earlier node left, and starts the server. Null if it ended before it was ready; its log says why.</summary>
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
            while (!process.HasExited && !(ready = ServerFolder.ReadyServer(folder.Path)?.ProcessId == process.Id))
            {
                await Task.Delay(10, cancel);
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
            await StopOnWindowsAsync(_folder);
        }
        else
        {
            _process.StandardInput.Close();
        }

        try
        {
            await _process.WaitForExitAsync().WaitAsync(StopPatience);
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
            return await LaunchOnWindowsAsync(folder, options, cancel);
        }

        using var reachable = await AccountPath.OpenAsync(folder.Account, folder.Path, cancel);
        var data = ServerFolder.DataIn(reachable.Path);
        if (
            File.Exists(ServerFolder.PidFileIn(folder.Path))
            && await folder.Account.RunAsync("/bin/sh", ["-c", ClearScript, data], cancel) is (false, var output)
        )
        {
            throw new StartupException(
                $"The PostgreSQL server that an earlier node left in {folder.Path} could not be cleared away: {output}."
            );
        }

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

    // On Windows only pg_ctl can shed an administrator's rights, and signal the server.
    private static async Task<Process?> LaunchOnWindowsAsync(
        ServerFolder folder,
        string[] options,
        CancellationToken cancel
    )
    {
        await StopOnWindowsAsync(folder);
        using var starter = Process.Start(
            folder.Account.Command(
                folder.Binaries.Program("pg_ctl"),
                [
                    "start",
                    "-w",
                    "-t",
                    "3600",
                    "-D",
                    ServerFolder.DataIn(folder.Path),
                    "-l",
                    ServerFolder.LogIn(folder.Path),
                    "-o",
                    string.Join(' ', options),
                ]
            )
        )!;
        await starter.WaitForExitAsync(cancel);
        return starter.ExitCode == 0 && ServerFolder.ReadyServer(folder.Path) is { } server
            ? Process.GetProcessById(server.ProcessId)
            : null;
    }

    private static async Task StopOnWindowsAsync(ServerFolder folder) =>
        await folder.Account.RunAsync(
            folder.Binaries.Program("pg_ctl"),
            ["stop", "-w", "-m", "fast", "-D", ServerFolder.DataIn(folder.Path)],
            CancellationToken.None
        );
}
