using System.Security.AccessControl;
using System.Text;

namespace AuctionPlatform.EventStore.Machine;

/// <summary>One line of text in a file that only its owner can read.</summary>
public static class PrivateFile
{
    /// <summary>The line, or null if the file is absent.</summary>
    public static string? Read(string path)
    {
        try
        {
            return File.ReadAllText(path).Trim();
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Opens the file for this stream alone.</summary>
    public static FileStream Open(string path, FileMode mode)
    {
        if (OperatingSystem.IsWindows())
        {
            var acl = OwnerOnlyAcl.ForFile();
            return new FileInfo(path).Create(
                mode,
                FileSystemRights.Modify,
                FileShare.None,
                4096,
                FileOptions.None,
                acl
            );
        }

        var options = new FileStreamOptions
        {
            Mode = mode,
            Access = FileAccess.Write,
            Share = FileShare.None,
            UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
        };
        return new FileStream(path, options);
    }

    /// <summary>After a crash the file is as it was, or holds the whole new line.</summary>
    public static void Write(string path, string line)
    {
        var draft = $"{path}.{Guid.NewGuid():N}.tmp";
        using (var file = Open(draft, FileMode.CreateNew))
        {
            file.Write(Encoding.UTF8.GetBytes(line + '\n'));
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
        DirectoryHandle.Flush(Path.GetDirectoryName(path)!);
    }
}
