using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Server.Series;

internal static class SeriesCalls
{
    /// <summary>A silo of an older release has no such grain, and until it has gone there is no series.</summary>
    public static Refusal? RefuseId(DatabaseFormat format, string id) =>
        Ids.IsValid(id) && format.IsAtLeast(3) ? null : SeriesRules.Unknown(id);

    public static async Task<Result<SeriesAnswer>> AskSeriesAsync(
        this IGrainFactory grains,
        DatabaseFormat format,
        string id,
        SeriesCommand command
    ) => RefuseId(format, id) is { } refusal ? refusal : await grains.Series(id).RunAsync(command);
}
