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

    /// <summary>Combinations of terms in one backtest.</summary>
    public const int BacktestCombinations = 1_000;

    /// <summary>Rows of one backtest: its combinations times its pairs of currency and direction.</summary>
    public const int BacktestRows = 100_000;
}
