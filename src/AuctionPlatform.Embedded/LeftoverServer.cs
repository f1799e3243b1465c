using AuctionPlatform.EventStore;

namespace AuctionPlatform.Embedded;

/// <summary>
/// Stops the server that an earlier node left on Unix, and removes its postmaster.pid. The id in that file may now be
/// a zombie's or a stranger's, even another PostgreSQL's. A server works in its data directory, which tells ours apart.
/// </summary>
internal static class LeftoverServer
{
    // With neither /proc nor lsof nothing is known, so nothing is touched, and PostgreSQL judges the file itself.
    // lsof closes the descriptors that it inherits, so it is given no path that may lead through one.
    private const string Script = """
        data=$0; proc=$1; PATH=$PATH:/usr/sbin
        pid=$(head -n 1 "$data/postmaster.pid")
        if [ -d "$proc/self" ]; then
          ours() { [ "$proc/$pid/cwd" -ef "$data" ]; }
        elif command -v lsof >/dev/null; then
          ours() { [ "$(cd "$data" && lsof -t -a -p "$pid" -d cwd -- . 2>/dev/null)" = "$pid" ]; }
        else
          exit 0
        fi
        if [ -n "$pid" ] && ours; then
          kill -INT "$pid"; kill -CONT "$pid"; waited=0
          while ours; do
            waited=$((waited + 1))
            [ $waited -eq 200 ] && kill -QUIT "$pid"
            [ $waited -eq 600 ] && { echo "process $pid does not stop" >&2; exit 1; }
            sleep 0.05
          done
        fi
        rm -f "$data/postmaster.pid"
        """;

    public static async Task ClearAsync(ServerFolder folder, string procPath, CancellationToken cancel)
    {
        if (!File.Exists(ServerFolder.PidFileIn(folder.Path)))
        {
            return;
        }

        using var reachable = await AccountPath.OpenAsync(folder.Account, folder.Path, cancel);
        string[] arguments = ["-c", Script, ServerFolder.DataIn(reachable.Path), procPath];
        var (cleared, output) = await folder.Account.RunAsync("/bin/sh", arguments, cancel);
        if (!cleared)
        {
            throw new StartupException(
                $"The PostgreSQL server that an earlier node left in {folder.Path} could not be cleared away: {output}."
            );
        }
    }
}
