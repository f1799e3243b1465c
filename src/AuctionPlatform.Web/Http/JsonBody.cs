using System.Buffers;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Web.Access;
using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Web.Http;

/// <summary>Reads a request's body as strict JSON, whatever its Content-Type says, with errors in a user's words.</summary>
internal static class JsonBody
{
    /// <summary>Reads the body. An empty one counts as <c>{}</c>, so it passes only where every field is optional.</summary>
    public static async ValueTask<T> ReadJsonAsync<T>(this HttpRequest request)
    {
        var context = request.HttpContext;
        var limit = RouteBounds.BodyLimitOf(context.GetEndpoint(), context.Features.Get<Caller>());
        var reader = request.BodyReader;
        ArrayBufferWriter<byte>? gathered = null;
        while (true)
        {
            var read = await reader.ReadAsync();
            var part = read.Buffer;
            try
            {
                if ((gathered?.WrittenCount ?? 0) + part.Length > limit)
                {
                    throw new RefusalException(BodyLimit.Refuse(limit));
                }

                // A bid arrives in one piece, and is parsed where it lies.
                if (read.IsCompleted && gathered is null && part.IsSingleSegment)
                {
                    return Parse<T>(part.FirstSpan);
                }

                gathered ??= new((int)Math.Max(1, request.ContentLength ?? part.Length));
                part.CopyTo(gathered.GetSpan((int)part.Length));
                gathered.Advance((int)part.Length);
            }
            finally
            {
                reader.AdvanceTo(part.End);
            }

            if (read.IsCompleted)
            {
                return Parse<T>(gathered.WrittenSpan);
            }
        }
    }

    private static T Parse<T>(ReadOnlySpan<byte> body) => AuctionJson.Read<T>(body.IsEmpty ? "{}"u8 : body);
}
