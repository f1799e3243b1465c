using System.Diagnostics.Metrics;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Web.Observability;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace AuctionPlatform.Server.Tests.Observability;

/// <summary>One node's gauges. Its <c>/metrics</c> would also show those of the other nodes in this process.</summary>
internal static class Gauges
{
    /// <summary>Takes a fresh sample, and gives the gauge's value, or that with this value of a label.</summary>
    public static async Task<double> GaugeAsync(this TestNode node, string name, string? label = null)
    {
        var services = node.Node.Services;
        await Task.WhenAll(services.GetServices<IHostedService>().OfType<Sampler>().Select(one => one.SampleAsync()));
        List<double> values = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (gauge, _) =>
        {
            if (gauge.Name == name && gauge.Meter.Scope == services.GetRequiredService<IMeterFactory>())
            {
                listener.EnableMeasurementEvents(gauge);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, value, labels, _) => Note(value, labels));
        listener.SetMeasurementEventCallback<double>((_, value, labels, _) => Note(value, labels));
        listener.Start();
        listener.RecordObservableInstruments();
        return Assert.Single(values);

        void Note(double value, ReadOnlySpan<KeyValuePair<string, object?>> labels)
        {
            if (label is null || (labels is [var only] && label.Equals(only.Value)))
            {
                values.Add(value);
            }
        }
    }
}
