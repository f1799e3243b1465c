namespace AuctionPlatform.Web.Http;

/// <summary>What a request asks of the node, which decides the share that it is counted against.</summary>
internal enum Cost
{
    /// <summary>Work of a bounded, small size. An API route that says nothing is this.</summary>
    Ordinary,

    /// <summary>A bid or a withdrawal. Room is kept for these, whatever else the node is asked.</summary>
    Bid,

    /// <summary>Work or a reply that grows with a round or with history: an export, a replay, any page.</summary>
    Heavy,

    /// <summary>A reply without end, which keeps a count of its own.</summary>
    Stream,

    /// <summary>Health and metrics, which answer however busy the node is.</summary>
    Probe,
}

internal sealed record RouteCost(Cost Cost);

internal sealed record BodyLimit(int Bytes)
{
    public static Refusal Refuse(int limit)
    {
        var largest = $"{ApiLimits.RequestBytes >> 20} MB";
        return ErrorCodes.RequestTooLarge.Refuse(
            limit >= ApiLimits.RequestBytes
                ? $"The request is past the limit of {largest}."
                : $"The request is past this route's limit of {limit >> 10} kB. No route takes more than {largest}."
        );
    }
}

/// <summary>The bounds of an API route or a console page. One that declares none takes a small body.</summary>
internal static class RouteBounds
{
    public static TRoute Costs<TRoute>(this TRoute route, Cost cost)
        where TRoute : IEndpointConventionBuilder => route.WithMetadata(new RouteCost(cost));

    public static TRoute TakesUpTo<TRoute>(this TRoute route, int bodyBytes)
        where TRoute : IEndpointConventionBuilder => route.WithMetadata(new BodyLimit(bodyBytes));

    public static Cost CostOf(Endpoint? route)
    {
        // The large scripts of the API's reference have no route, and signing in must not wait behind them.
        if (route is null)
        {
            return Cost.Heavy;
        }

        return route.Metadata.GetMetadata<RouteCost>()?.Cost ?? Cost.Ordinary;
    }

    public static int BodyLimitOf(Endpoint? route, Caller? caller)
    {
        var usual = caller is null ? HttpLimits.KeylessBodyBytes : HttpLimits.SmallBodyBytes;
        return route?.Metadata.GetMetadata<BodyLimit>()?.Bytes ?? usual;
    }
}
