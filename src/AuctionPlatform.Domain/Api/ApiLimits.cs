namespace AuctionPlatform.Domain;

/// <summary>The limits of the HTTP API. Those of an auction itself are in <see cref="Mechanisms.Limits"/>.</summary>
public static class ApiLimits
{
    /// <summary>Bytes in the body of a request that carries goods or bids. Other routes take far less.</summary>
    public const int RequestBytes = 32 * 1024 * 1024;

    /// <summary>Items in one page of a list.</summary>
    public const int PageItems = 1_000;

    /// <summary>Webhooks of one deployment.</summary>
    public const int Webhooks = 50;
}
