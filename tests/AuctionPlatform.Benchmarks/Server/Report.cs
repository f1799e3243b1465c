namespace AuctionPlatform.Benchmarks.Server;

/// <summary>Prints a figure beside its baseline. Each repeat measures both, one after the other, so that their ratio sees the same machine.</summary>
internal static class Report
{
    public const int Repeats = 3;

    /// <summary>The share of their size at which the long sections run, for trying one out.</summary>
    public static double Scale { get; } =
        double.Parse(Environment.GetEnvironmentVariable("AUCTION_BENCHMARK_SCALE") ?? "1", provider: null);

    public static void Header(string ours, string baseline) =>
        Console.WriteLine($"{"median (least-most)", -40}{ours, -30}{baseline, -30}ratio");

    public static void Line(string work, IReadOnlyList<(double Ours, double Baseline)> pairs) =>
        Console.WriteLine(
            $"{work, -40}{Text(pairs.Select(pair => pair.Ours)), -30}{Text(pairs.Select(pair => pair.Baseline)), -30}{Text(pairs.Select(pair => pair.Ours / pair.Baseline))}"
        );

    public static async Task<List<T>> RepeatAsync<T>(Func<Task<T>> measure)
    {
        List<T> results = [];
        while (results.Count < Repeats)
        {
            results.Add(await measure());
        }

        return results;
    }

    public static List<T> Repeat<T>(Func<T> measure, int times = Repeats) =>
        [.. Enumerable.Range(0, times).Select(_ => measure())];

    public static string Text(IEnumerable<double> values)
    {
        var (median, least, most) = Spread.Of(values);
        var format =
            median >= 100 ? "N0"
            : median >= 10 ? "F1"
            : "F2";
        return least == most
            ? median.ToString(format, null)
            : $"{median.ToString(format, null)} ({least.ToString(format, null)}-{most.ToString(format, null)})";
    }
}
