namespace AuctionPlatform.Server.Sharing;

/// <summary>
/// Every kind of work that callers compete for, and each one's share of it on this node. No lane takes room from
/// another, so nothing but bids can fill the lane of bids.
/// </summary>
internal sealed class Lanes
{
    private const int LargestBodyMegabytes = ApiLimits.RequestBytes >> 20;
    private const int MostWaiting = 8_192;

    /// <summary>Its queue takes a storm of 5,000 last bids on a node that has served none of them yet.</summary>
    public Lane Bids { get; } = new("bids", node: new(new(1_024, Waiting: 4_608)), bidder: new(64, Waiting: 512));

    /// <summary>Bids from the console, whose reply may be a whole page.</summary>
    public Lane FormBids { get; } = new("bids", node: ForBriefWork(), bidder: new(2, Waiting: 64));

    public Lane Ordinary { get; } =
        new("requests", node: new(new(1_024, MostWaiting)) { FavoursLightCallers = true }, bidder: new(8, Waiting: 512))
        {
            Staff = new(256, Waiting: 4_096),
            Keyless = new(128, Waiting: 2_048),
        };

    /// <summary>Reads and pages. One that proves to be large moves on to <see cref="LargeWork"/>.</summary>
    public Lane Heavy { get; } =
        new("reads and computations", node: ForBriefWork(), bidder: new(2, Waiting: 512))
        {
            Staff = new(8, Waiting: 4_096),
        };

    /// <summary>Parsing, rendering or writing out a large round. Few places, since each takes much memory.</summary>
    public Room LargeWork { get; } = new(new(Math.Max(4, Environment.ProcessorCount))) { FavoursLightCallers = true };

    /// <summary>Counted in megabytes. A body takes several times its size once it is parsed.</summary>
    public Lane LargeBodies { get; } =
        new(
            "megabytes of bodies",
            node: new(new(2 * LargestBodyMegabytes, Waiting: 1_024 * LargestBodyMegabytes)),
            bidder: new(LargestBodyMegabytes, Waiting: 128 * LargestBodyMegabytes)
        );

    /// <summary>Whole logs of large rounds, read from the database into memory.</summary>
    public Lane LargeLogs { get; } =
        new("large rounds", node: new(new(2, MostWaiting)) { FavoursLightCallers = true }, bidder: new(1, Waiting: 64));

    public Lane Feeds { get; } =
        new("open feeds", node: new(new(2_000)), bidder: new(32)) { Staff = new(256), KeptForNewcomers = 1_000 };

    /// <summary>The queries of feeds that cannot be served from the shared poll.</summary>
    public Lane FeedQueries { get; } =
        new(
            "feed queries",
            node: new(new(4, Waiting: 2_000)) { FavoursLightCallers = true },
            bidder: new(1, Waiting: 256)
        );

    // Few places keep short the queues behind them, for threads and connections, where nobody is favoured.
    private static Room ForBriefWork() =>
        new(new(Math.Max(8, 2 * Environment.ProcessorCount), MostWaiting))
        {
            FavoursLightCallers = true,
            LongestStay = TimeSpan.FromMilliseconds(100),
        };
}
