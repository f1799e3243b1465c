using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace AuctionPlatform.Embedded;

/// <summary>
/// Starts and stops PostgreSQL on Windows, where only pg_ctl can shed an administrator's rights, or signal.
/// </summary>
internal static class WindowsServer
{
    // PostgreSQL notes the time once its program has loaded, and in whole seconds.
    private static readonly TimeSpan StartTimeTolerance = TimeSpan.FromSeconds(2);

    public static async Task<Process?> StartAsync(ServerFolder folder, string[] options, CancellationToken cancel)
    {
        await StopAsync(folder);
        var path = WindowsPath.ForPostgres(folder.Path);
        string[] places = ["-D", ServerFolder.DataIn(path), "-l", ServerFolder.LogIn(path)];
        string[] arguments = ["start", "-w", "-t", "3600", .. places, "-o", string.Join(' ', options)];
        using var starter = Process.Start(folder.Account.Command(folder.Binaries.Program("pg_ctl"), arguments))!;
        await starter.WaitForExitAsync(cancel);
        if (starter.ExitCode != 0 || ServerFolder.ReadyServer(folder.Path) is not { } server)
        {
            return null;
        }

        return Process.GetProcessById(server.ProcessId);
    }

    /// <summary>
    /// pg_ctl signals whichever process postmaster.pid names, so it is called only if that one is ours.
    /// </summary>
    public static async Task StopAsync(ServerFolder folder)
    {
        if (!IsRunning(folder.Path))
        {
            File.Delete(ServerFolder.PidFileIn(folder.Path));
            return;
        }

        var data = ServerFolder.DataIn(WindowsPath.ForPostgres(folder.Path));
        string[] arguments = ["stop", "-w", "-m", "fast", "-D", data];
        await folder.Account.RunAsync(folder.Binaries.Program("pg_ctl"), arguments, CancellationToken.None);
    }

    /// <summary>Whether the process that postmaster.pid names is the one that wrote it, and wrote it here.</summary>
    internal static bool IsRunning(string serverPath)
    {
        if (ServerFolder.PidFileLines(serverPath) is not [var id, var data, var written, ..])
        {
            return false;
        }

        // A copy of a live folder names the original's server. A path beyond ASCII is in an unknown code page.
        if (Ascii.IsValid(data) && !IsSameFolder(data, ServerFolder.DataIn(serverPath)))
        {
            return false;
        }

        try
        {
            using var process = Process.GetProcessById(int.Parse(id, CultureInfo.InvariantCulture));
            var writtenAt = DateTimeOffset.FromUnixTimeSeconds(long.Parse(written, CultureInfo.InvariantCulture));

            // A process that was given the id again started after the file was written.
            return process.StartTime.ToUniversalTime() <= writtenAt.UtcDateTime + StartTimeTolerance;
        }
        catch (Exception gone)
            when (gone is ArgumentException or FormatException or InvalidOperationException or Win32Exception)
        {
            return false;
        }
    }

    private static bool IsSameFolder(string first, string second) =>
        first.Length > 0
        && Path.GetFullPath(first).Equals(Path.GetFullPath(second), StringComparison.OrdinalIgnoreCase);
}
