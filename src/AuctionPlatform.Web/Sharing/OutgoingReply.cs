using AuctionPlatform.Server;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Web.Sharing;

/// <summary>
/// A reply's body, which waits for no client while its request holds a place on the node. A large reply is put in a
/// file, and sent once its request has ended. One that comes in parts gives up its place between them.
/// </summary>
internal sealed class OutgoingReply(HttpResponse response, Spool spool, bool hasKey) : Stream
{
    private const int ChunkBytes = 64 * 1024;

    private static readonly Refusal NoRoom = ErrorCodes.Overloaded.Refuse(
        "This node has as many large replies under way as it can take."
    );

    private bool _hasBegun;
    private FileStream? _file;

    /// <summary>The body that leads to the client.</summary>
    public Stream Client { get; } = response.Body;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override async ValueTask WriteAsync(
        ReadOnlyMemory<byte> buffer,
        CancellationToken cancellationToken = default
    )
    {
        Begin();
        if (_file is null)
        {
            await WaitForClientAsync(Client.WriteAsync(buffer, cancellationToken).AsTask());
            return;
        }

        _file.Write(buffer.Span);
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override Task FlushAsync(CancellationToken cancellationToken)
    {
        Begin();
        return _file is null ? WaitForClientAsync(Client.FlushAsync(cancellationToken)) : Task.CompletedTask;
    }

    /// <summary>Sends what was put in the file, if anything was.</summary>
    public Task SendRestAsync(CancellationToken cancel)
    {
        if (_file is null)
        {
            return Task.CompletedTask;
        }

        _file.Position = 0;
        return _file.CopyToAsync(Client, ChunkBytes, cancel);
    }

    public override void Flush() => throw new NotSupportedException();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _file?.Dispose();
        base.Dispose(disposing);
    }

    private void Begin()
    {
        if (_hasBegun)
        {
            return;
        }

        _hasBegun = true;
        if (response.ContentLength is not (> HttpLimits.ReplyBytesInMemory and { } bytes))
        {
            return;
        }

        if (!HasRoomFor(bytes))
        {
            response.Headers.ContentDisposition = default;
            throw new RefusalException(NoRoom);
        }

        _file = spool.TryOpen(bytes);
    }

    // A key's own share bounds its lesser replies, so a crowd's downloads cannot keep a bidder from a round's terms.
    private bool HasRoomFor(long bytes) =>
        hasKey
            ? bytes <= HttpLimits.AlwaysSpooledBytes || spool.Bytes < HttpLimits.SpoolBytes
            : spool.Bytes < HttpLimits.SpoolBytes / 4;

    private Task WaitForClientAsync(Task sending)
    {
        if (response.ContentLength is null)
        {
            return AdmittedRequest.WaitOutsideAsync(sending);
        }

        AdmittedRequest.NoteWorkDone();
        return sending;
    }
}
