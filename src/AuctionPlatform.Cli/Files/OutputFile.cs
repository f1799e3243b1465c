using System.Text;

namespace AuctionPlatform.Cli;

/// <summary>
/// A file that is opened before a call and written after it: a bad path stops the call, and a refused call leaves
/// the file as it was. A new one is readable by its owner alone, since receipts and bundles hold amounts.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly FileStream _stream;
    private bool _isWanted;

    private OutputFile(string path)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.Write,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        (Name, _isWanted) = (path, File.Exists(path));
        _stream = new FileStream(path, options);
    }

    public string Name { get; }

    /// <summary>Null when there is no path, or it is <c>-</c> for standard output.</summary>
    public static OutputFile? Open(string? path)
    {
        try
        {
            return path is null or "-" ? null : new OutputFile(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CommandException($"'{path}' cannot be written: {error.Message}");
        }
    }

    public void Write(string line)
    {
        _stream.Write(Encoding.UTF8.GetBytes($"{line}\n"));
        if (_stream.CanSeek && _stream.Length > _stream.Position)
        {
            _stream.SetLength(_stream.Position);
        }

        _stream.Flush(flushToDisk: true);
        _isWanted = true;
    }

    public void Dispose()
    {
        _stream.Dispose();
        if (!_isWanted)
        {
            File.Delete(Name);
        }
    }
}
