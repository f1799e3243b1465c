using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace AuctionPlatform.EventStore.Machine;

/// <summary>Opens a directory on Unix, which .NET will not do.</summary>
public static class DirectoryHandle
{
    private const int ReadOnly = 0;

    /// <summary>A process that starts while the handle is open inherits it, under the same number.</summary>
    public static SafeFileHandle Open(string path)
    {
        var descriptor = OpenPath(Encoding.UTF8.GetBytes(path + '\0'), ReadOnly);
        return descriptor >= 0
            ? new SafeFileHandle(descriptor, ownsHandle: true)
            : throw new IOException($"{path}: {Marshal.GetLastPInvokeErrorMessage()}.");
    }

    /// <summary>Makes the directory's entries, such as a file just renamed, survive a power cut.</summary>
    public static void Flush(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            using var handle = Open(path);
            RandomAccess.FlushToDisk(handle);
        }
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int OpenPath(byte[] path, int flags);
}
