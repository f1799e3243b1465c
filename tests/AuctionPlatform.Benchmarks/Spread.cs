namespace AuctionPlatform.Benchmarks;

/// <summary>One figure from several repeats.</summary>
internal readonly record struct Spread(double Median, double Least, double Most)
{
    public static Spread Of(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return new Spread(sorted[sorted.Length / 2], sorted[0], sorted[^1]);
    }

    public override string ToString() => $"{Median:F1} ({Least:F1}-{Most:F1})";
}
