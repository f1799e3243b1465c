namespace AuctionPlatform.Web.Http;

/// <summary>What a route says of itself, beyond its handler's typed parameters and result.</summary>
internal static class RouteDeclaration
{
    /// <summary>Gives the name of a generated client's method, a few words, and what else a caller must know.</summary>
    public static TRoute Named<TRoute>(this TRoute route, string id, string summary, string description = "")
        where TRoute : IEndpointConventionBuilder =>
        route.WithName(id).WithSummary(summary).WithDescription(description);

    /// <summary>Says that a route needs no key, so that none is left open by oversight.</summary>
    public static TRoute ForAnyone<TRoute>(this TRoute route)
        where TRoute : IEndpointConventionBuilder => route.WithMetadata(new NeedsNoKey());

    /// <summary>Describes the successful reply, or the one of that status.</summary>
    /// <param name="route">The route.</param>
    /// <param name="description">A few words.</param>
    /// <param name="example">A name in an <c>examples.json</c>, if not that of the body's schema.</param>
    /// <param name="status">Only for a route with several successful replies.</param>
    public static TRoute Answers<TRoute>(
        this TRoute route,
        string description,
        string? example = null,
        int? status = null
    )
        where TRoute : IEndpointConventionBuilder => route.WithMetadata(new ReplyWords(description, example, status));

    /// <summary>Gives the body of a route whose handler writes its own reply.</summary>
    public static TRoute Writes<TRoute>(this TRoute route, Type body, string mediaType)
        where TRoute : IEndpointConventionBuilder =>
        route.WithMetadata(new ReplyShape(StatusCodes.Status200OK, body, mediaType));

    /// <summary>Adds the route's own problems. Those of keys, input and load follow from the rest.</summary>
    public static TRoute Refuses<TRoute>(this TRoute route, params ErrorCode[] codes)
        where TRoute : IEndpointConventionBuilder => route.WithMetadata(new RouteProblems(codes));
}

/// <summary>Marks the console's pages, whose refusals are pages too.</summary>
internal sealed record ConsolePage
{
    public static bool IsFor(HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<ConsolePage>() is not null;
}

internal sealed record NeedsNoKey;

internal sealed record RouteProblems(ErrorCode[] Codes);

internal sealed record RequestShape(Type Body);

internal sealed record ParameterShape(string Name, Type Type, string Description, bool InHeader = false);

internal sealed record ReplyShape(int Status, Type? Body, string MediaType = "application/json");

internal sealed record ReplyWords(string Description, string? Example, int? Status);
