namespace AuctionPlatform.Faults.Checks;

internal static class Percentile
{
    /// <summary>By nearest rank. Not a number if there are no values.</summary>
    public static double Of(IEnumerable<double> values, int percent) =>
        values.Order().ToList() is { Count: > 0 } sorted
            ? sorted[(int)Math.Ceiling(sorted.Count * percent / 100.0) - 1]
            : double.NaN;
}
