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

    /// <summary>Voids any standing bid of an erased bidder. With no key left to withdraw it, it would win for ever.</summary>
    public static async Task<Refusal?> VoidBidOfErasedAsync(
        this IGrainFactory grains,
        DatabaseFormat format,
        string series,
        string bidder,
        string? by
    )
    {
        var seen = await grains.AskSeriesAsync(format, series, new ViewSeries { Viewer = bidder });
        if (seen.Value?.Seat?.Standing is null)
        {
            return seen.Refusal;
        }

        var amendment = new SeriesAmendment { VoidBids = [bidder], Reason = "A bidder's account was erased." };
        return (await grains.AskSeriesAsync(format, series, new AmendSeries(amendment) { By = by })).Refusal;
    }
}
