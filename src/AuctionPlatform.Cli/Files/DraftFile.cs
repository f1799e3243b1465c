using AuctionPlatform.EventStore.Machine;

namespace AuctionPlatform.Cli;

/// <summary>
/// A file for its owner alone that replaces another whole or not at all, even if the process is killed.
/// </summary>
internal sealed class DraftFile : IDisposable
{
    private const int BufferBytes = 256 * 1024;

    private readonly string _path;
    private readonly string _draftPath;
    private readonly FileStream _file;

    /// <summary>It is opened before the work, so that a path that cannot be written costs none.</summary>
    public DraftFile(string path)
    {
        _path = path;
        _draftPath = $"{path}.{Guid.NewGuid():N}.partial";
        if (path is "" or InputFiles.StandardInput || Directory.Exists(path))
        {
            throw new CommandException($"'{path}' cannot be written: give the name of a file.");
        }

        try
        {
            _file = PrivateFile.Open(_draftPath, FileMode.CreateNew);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CommandException($"'{path}' cannot be written: {error.Message.Replace(_draftPath, path)}");
        }

        Stream = new BufferedStream(_file, BufferBytes);
    }

    public Stream Stream { get; }

    public void Commit(bool replaces = true)
    {
        Stream.Flush();
        _file.Flush(flushToDisk: true);
        _file.Dispose();
        File.Move(_draftPath, _path, overwrite: replaces);
        DirectoryHandle.Flush(Path.GetDirectoryName(Path.GetFullPath(_path))!);
    }

    public void Dispose()
    {
        _file.Dispose();
        File.Delete(_draftPath);
    }
}
