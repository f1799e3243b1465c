namespace AuctionPlatform.Server.Sharing;

/// <summary>
/// Every kind of work that callers compete for, and each one's share of it on this node. No lane takes room from
/// another, so nothing but bids can fill the lane of bids.
/// </summary>
internal sealed class Lanes : IDisposable
{
    private const int LargestBodyMegabytes = ApiLimits.RequestBytes >> 20;

    public Lane Bids { get; } = new("bids", node: new(1_024), bidder: new(64, Waiting: 512));

    /// <summary>Bids from the console, whose reply may be a whole page.</summary>
    public Lane FormBids { get; } = new("bids", node: new(256), bidder: new(2, Waiting: 64));

    public Lane Ordinary { get; } =
        new("requests", node: new(1_024), bidder: new(8, Waiting: 512))
        {
            Staff = new(256, Waiting: 4_096),
            Keyless = new(128, Waiting: 2_048),
        };

    public Lane Heavy { get; } =
        new("reads and computations", node: new(32, Waiting: 4_096), bidder: new(2, Waiting: 512))
        {
            Staff = new(8, Waiting: 4_096),
        };

    /// <summary>Counted in megabytes. A body takes several times its size once it is parsed.</summary>
    public Lane LargeBodies { get; } =
        new(
            "megabytes of bodies",
            node: new(2 * LargestBodyMegabytes, Waiting: 1_024 * LargestBodyMegabytes),
            bidder: new(LargestBodyMegabytes, Waiting: 128 * LargestBodyMegabytes)
        );

    /// <summary>Whole logs of large rounds, read from the database into memory.</summary>
    public Lane LargeLogs { get; } = new("large rounds", node: new(2, Waiting: 64), bidder: new(1, Waiting: 64));

    public Lane Feeds { get; } = new("open feeds", node: new(2_000), bidder: new(32)) { Staff = new(256) };

    /// <summary>The queries of feeds that cannot be served from the shared poll.</summary>
    public Lane FeedQueries { get; } = new("feed queries", node: new(4, Waiting: 2_000), bidder: new(1, Waiting: 256));

    public void Dispose()
    {
        foreach (var lane in (Lane[])[Bids, FormBids, Ordinary, Heavy, LargeBodies, LargeLogs, Feeds, FeedQueries])
        {
            lane.Dispose();
        }
    }
}
