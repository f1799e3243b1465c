namespace AuctionPlatform.Web.Http;

/// <summary>The bounds on what a node's HTTP server holds at once.</summary>
internal static class HttpCapacity
{
    /// <summary>Requests being served at once.</summary>
    public const int RequestsInFlight = 1_024;

    /// <summary>The body of a route that declares no limit of its own.</summary>
    public const int SmallBodyBytes = 64 * 1024;

    /// <summary>Requests with a large body being served at once.</summary>
    public const int LargeRequestsInFlight = 16;

    /// <summary>A body above this size counts as large.</summary>
    public const int LargeBodyBytes = 256 * 1024;

    /// <summary>Open feeds.</summary>
    public const int Feeds = 1_000;
}
