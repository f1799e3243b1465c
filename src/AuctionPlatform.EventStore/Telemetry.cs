using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace AuctionPlatform.EventStore;

/// <summary>The one source of the platform's own metrics and traces.</summary>
public static class Telemetry
{
    public const string Name = "AuctionPlatform";

    public static Meter Meter { get; } = new(Name);

    public static ActivitySource Traces { get; } = new(Name);

    /// <summary>A histogram of durations, with buckets from a millisecond to a minute.</summary>
    public static Histogram<double> Seconds(string name, string description) =>
        Meter.CreateHistogram<double>(
            name,
            "s",
            description,
            advice: new()
            {
                HistogramBucketBoundaries = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 2.5, 10, 60],
            }
        );
}
