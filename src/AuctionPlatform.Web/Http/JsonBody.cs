using AuctionPlatform.Server;

namespace AuctionPlatform.Web.Http;

/// <summary>
/// Reads a request's body as strict JSON, whatever its Content-Type says, with errors in a user's words.
/// </summary>
internal static class JsonBody
{
    /// <summary>
    /// Reads the body. An empty one counts as <c>{}</c>, so it passes only where every field is optional.
    /// </summary>
    public static async ValueTask<T> ReadJsonAsync<T>(this HttpRequest request)
    {
        var context = request.HttpContext;
        var limit = RouteBounds.BodyLimitOf(context.GetEndpoint(), context.Features.Get<Caller>());
        var body = await ArrivedBody.Of(context).ReadOnAsync(request, limit);
        if (body.Bytes.Length > limit)
        {
            throw new RefusalException(BodyLimit.Refuse(limit));
        }

        return AuctionJson.Read<T>(body.Bytes.IsEmpty ? "{}"u8 : body.Bytes.Span);
    }
}
