using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Machine;
using Microsoft.Win32.SafeHandles;

namespace AuctionPlatform.Embedded;

/// <summary>
/// A path by which PostgreSQL's account reaches a folder of its own. Where a folder above it is closed to the account,
/// as one from <c>mktemp -d</c> is, the path leads through an inherited descriptor, so that no permission has to be
/// loosened.
/// </summary>
internal sealed class AccountPath(string path, SafeFileHandle? inherited) : IDisposable
{
    /// <summary>Good for the processes that start before this is disposed, for as long as they run.</summary>
    public string Path => path;

    public static async Task<AccountPath> OpenAsync(ServerAccount account, string folder, CancellationToken cancel)
    {
        if (account.Name is null || await ReachesAsync(account, folder, cancel))
        {
            return new AccountPath(WindowsPath.ForPostgres(folder), inherited: null);
        }

        var handle = DirectoryHandle.Open(folder);
        var detour = new AccountPath($"/proc/self/fd/{handle.DangerousGetHandle()}", handle);
        if (await ReachesAsync(account, detour.Path, cancel))
        {
            return detour;
        }

        detour.Dispose();
        throw new StartupException(
            $"PostgreSQL refuses to run as root, and the account {account.Name} cannot reach {folder}. "
                + "Run chmod o+x on each folder above it, or name another with --data."
        );
    }

    public void Dispose() => inherited?.Dispose();

    private static async Task<bool> ReachesAsync(ServerAccount account, string folder, CancellationToken cancel) =>
        (await account.RunAsync("/bin/sh", ["-c", """test -w "$0/." """, folder], cancel)).Succeeded;
}
