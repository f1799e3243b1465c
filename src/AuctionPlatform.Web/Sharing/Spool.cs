namespace AuctionPlatform.Web.Sharing;

/// <summary>
/// Temporary files for large bodies and replies, so that a slow client holds neither memory nor a place on the node.
/// </summary>
internal sealed class Spool
{
    private long _bytes;

    /// <summary>How much the open files are to hold.</summary>
    public long Bytes => Volatile.Read(ref _bytes);

    /// <summary>A file for about so many bytes. Null if the temporary folder takes none.</summary>
    public FileStream? TryOpen(long bytes)
    {
        var path = Path.Combine(Path.GetTempPath(), $"auction-{Guid.NewGuid():N}");
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Delete,
            BufferSize = 0,
            PreallocationSize = bytes,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        try
        {
            var file = new SpooledFile(path, options, this);

            // It lives on with no name, so not even a crash leaves it behind.
            File.Delete(path);
            return file;
        }
        catch (Exception refused) when (refused is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private sealed class SpooledFile : FileStream
    {
        private readonly Spool _spool;
        private long _counted;

        public SpooledFile(string path, FileStreamOptions options, Spool spool)
            : base(path, options)
        {
            _spool = spool;
            _counted = options.PreallocationSize;
            Interlocked.Add(ref spool._bytes, _counted);
        }

        protected override void Dispose(bool disposing)
        {
            if (Interlocked.Exchange(ref _counted, 0) is > 0 and var bytes)
            {
                Interlocked.Add(ref _spool._bytes, -bytes);
            }

            base.Dispose(disposing);
        }
    }
}
