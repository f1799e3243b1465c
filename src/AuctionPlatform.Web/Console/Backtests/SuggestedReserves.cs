namespace AuctionPlatform.Web.WebConsole.Backtests;

/// <summary>
/// The reserves to try when none are given. Round steps show the whole curve. It turns just at a bid, so the levels
/// of the bids find its best point.
/// </summary>
internal static class SuggestedReserves
{
    private const int Steps = 16;
    private const int MostLevels = 13;

    // A level moves to a figure that is round at about a hundredth of itself.
    private const int FineSteps = 100;

    public static Exact[] For(Direction direction, IEnumerable<Exact> bidLevels)
    {
        var levels = bidLevels.Where(level => level.Sign > 0).Distinct().Order().ToList();
        if (levels.Count == 0)
        {
            return [Exact.Zero];
        }

        var stride = (levels.Count + MostLevels - 1) / MostLevels;
        var chosen = levels.Chunk(stride).Select(some => Admitting(some[^1], direction)).ToList();
        var steps = Axis.UpTo(levels[^1], Steps).Ticks;

        // A ceiling below nearly every cost buys nothing.
        var useful =
            direction == Direction.Sale
                ? steps.Where(step => step <= levels[^1])
                : steps.Where(step => step >= levels[0]);
        return [.. useful.Union(chosen).Order()];
    }

    /// <summary>The nearest round reserve under which a bid of this amount stands.</summary>
    private static Exact Admitting(Exact amount, Direction direction)
    {
        var ticks = Axis.UpTo(amount, FineSteps).Ticks;
        return direction == Direction.Sale && ticks[^1] > amount ? ticks[^2] : ticks[^1];
    }
}
