namespace AuctionPlatform.EventStore.Events;

/// <summary>How many events streams have, without reading any.</summary>
public sealed class StreamSizes(Database database)
{
    /// <summary>A stream that does not exist is left out.</summary>
    public async Task<Dictionary<string, long>> OfAsync(string[] streams)
    {
        var rows = await database.Source.ListAsync(
            "select id, version from auction.mt_streams where id = any($1::varchar[])",
            [streams],
            row => KeyValuePair.Create(row.GetString(0), row.GetInt64(1))
        );
        return new(rows);
    }
}
