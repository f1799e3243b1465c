using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;

namespace AuctionPlatform.Web.Feed;

internal static class FeedRoutes
{
    public static void MapFeed(this IEndpointRouteBuilder api) =>
        api.MapGet("/feed", Follow)
            .WithTags("Feed")
            .Named(
                "followFeed",
                "Follow the feed",
                "Server-sent events without end, from now unless a position is given. Each one's data is a FeedItem."
            )
            .For(AllowedRoles.People)
            .Costs(Cost.Stream)
            .Writes(typeof(string), "text/event-stream")
            .Answers("The stream.", "Feed");

    private static Task Follow(FeedStart start, HttpContext context, FeedStreamer feed, Authenticator authenticator)
    {
        var key = BearerScheme.KeyOf(context.Request)!;
        return feed.StreamAsync(context, () => authenticator.AuthenticateAsync(key), start);
    }
}

/// <summary>The item after which a feed starts, or null for one that starts from now.</summary>
internal sealed record FeedStart(long? Position) : IEndpointParameterMetadataProvider
{
    private const string LastId = "Last-Event-ID";

    public static ValueTask<FeedStart?> BindAsync(HttpContext context) => new(Of(context.Request));

    public static FeedStart Of(HttpRequest request) =>
        request.Header(LastId) is { } lastId
            ? new(Parameters.Number(lastId, Parameters.InHeader(LastId)))
            : new(request.Number("after"));

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder)
    {
        builder.Metadata.Add(new ParameterShape("after", typeof(string), "Start after this item's id; 0 for all."));
        builder.Metadata.Add(new ParameterShape(LastId, typeof(string), "The same, and it wins.", InHeader: true));
    }
}
