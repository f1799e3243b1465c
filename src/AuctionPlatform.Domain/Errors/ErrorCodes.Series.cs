namespace AuctionPlatform.Domain;

public static partial class ErrorCodes
{
    /// <summary><c>series_not_found</c></summary>
    public static ErrorCode SeriesNotFound { get; } =
        new(RefusalKind.NotFound, "series_not_found", "There is no such series, or its roster leaves you out.");

    /// <summary><c>series_exists</c></summary>
    public static ErrorCode SeriesExists { get; } =
        new(RefusalKind.WrongState, "series_exists", "The id belongs to a series with other terms.");

    /// <summary><c>series_paused</c></summary>
    public static ErrorCode SeriesPaused { get; } =
        new(RefusalKind.WrongState, "series_paused", "The series is paused, and makes no round.");

    /// <summary><c>series_ended</c></summary>
    public static ErrorCode SeriesEnded { get; } = new(RefusalKind.WrongState, "series_ended", "The series has ended.");

    /// <summary><c>series_damaged</c></summary>
    public static ErrorCode SeriesDamaged { get; } =
        new(RefusalKind.WrongState, "series_damaged", "The stored log or draws of the series were changed.");
}
