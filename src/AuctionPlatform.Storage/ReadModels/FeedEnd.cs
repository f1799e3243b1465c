namespace AuctionPlatform.Storage.ReadModels;

/// <summary>Where the feed ends now.</summary>
public sealed class FeedEnd(Database database)
{
    /// <summary>The position of its last item, or 0.</summary>
    public async Task<long> PositionAsync()
    {
        var rows = await database.ListSource.ListAsync("select coalesce(max(position), 0) from auction.feed", [], row =>
            row.GetInt64(0)
        );
        return rows.Single();
    }
}
