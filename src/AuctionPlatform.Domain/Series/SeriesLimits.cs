namespace AuctionPlatform.Domain.Series;

/// <summary>The limits of a series and its draws. Its terms have those of a round too.</summary>
public static class SeriesLimits
{
    /// <summary>Characters in a series' id, which those of its rounds begin with.</summary>
    public const int IdCharacters = 64;

    /// <summary>Bids that stand at one time.</summary>
    public const int StandingBids = 10_000;

    /// <summary>Goods that a request for a draw brings.</summary>
    public const int GoodsOfDraw = 1_000;

    /// <summary>Candidates of a draw.</summary>
    public const int Candidates = 1_000;

    /// <summary>Draws that are stored together.</summary>
    public const int DrawsInBatch = 256;

    /// <summary>Seconds for which a scheduled round is open: a year.</summary>
    public const int OpenSeconds = 366 * 24 * 3600;
}
