using System.Runtime.InteropServices;
using System.Text;

namespace AuctionPlatform.Embedded;

/// <summary>
/// On Windows, PostgreSQL reads paths in the system's old code page, which garbles letters beyond ASCII.
/// </summary>
internal static class WindowsPath
{
    private const int MaxLength = 32_767;

    /// <summary>
    /// The ASCII short name of a folder that needs one, if its volume keeps them. Else the path itself.
    /// </summary>
    public static string ForPostgres(string folder)
    {
        if (!OperatingSystem.IsWindows() || Ascii.IsValid(folder))
        {
            return folder;
        }

        var buffer = new char[MaxLength];
        var length = GetShortPathName(folder, buffer, buffer.Length);
        return length is > 0 and < MaxLength ? new string(buffer, 0, length) : folder;
    }

    /// <summary>A sentence to add to an error, if one of these folders may be its cause.</summary>
    public static string Advice(params string[] folders)
    {
        if (!OperatingSystem.IsWindows())
        {
            return "";
        }

        var garbled = folders.FirstOrDefault(folder => !Ascii.IsValid(ForPostgres(folder)));
        return garbled is null
            ? ""
            : $" PostgreSQL may misread the path {garbled}. Keep it, and --data, in folders with ASCII names.";
    }

    [DllImport("kernel32", EntryPoint = "GetShortPathNameW", CharSet = CharSet.Unicode)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern int GetShortPathName(string path, [Out] char[] shortPath, int capacity);
}
