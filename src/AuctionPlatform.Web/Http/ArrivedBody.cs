using System.Buffers;

namespace AuctionPlatform.Web.Http;

/// <summary>A request's body, or its start, taken from the connection.</summary>
internal sealed record ArrivedBody(ReadOnlyMemory<byte> Bytes, bool IsWhole)
{
    private static readonly ArrivedBody Unread = new(default, IsWhole: false);

    /// <summary>As much of the request's body as was taken so far.</summary>
    public static ArrivedBody Of(HttpContext context) => context.Features.Get<ArrivedBody>() ?? Unread;

    /// <summary>
    /// Reads on until the body has ended, or is longer than the limit. The server ends the wait for one that comes
    /// too slowly.
    /// </summary>
    public async ValueTask<ArrivedBody> ReadOnAsync(HttpRequest request, int limit)
    {
        if (IsWhole || Bytes.Length > limit)
        {
            return this;
        }

        var gathered = new ArrayBufferWriter<byte>((int)Math.Clamp(request.ContentLength ?? 0, 1, limit));
        gathered.Write(Bytes.Span);
        while (true)
        {
            var read = await request.BodyReader.ReadAsync();
            foreach (var part in read.Buffer)
            {
                gathered.Write(part.Span);
            }

            request.BodyReader.AdvanceTo(read.Buffer.End);
            if (read.IsCompleted || gathered.WrittenCount > limit)
            {
                return new(gathered.WrittenMemory, read.IsCompleted);
            }
        }
    }
}
