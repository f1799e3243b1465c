using System.Diagnostics;
using System.Diagnostics.Metrics;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.Server.Cluster;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace AuctionPlatform.Web.Observability;

/// <summary>
/// Metrics are always kept. Tracing is set up only when there is somewhere to send it, and otherwise costs nothing.
/// </summary>
internal static class TelemetrySetup
{
    // Each metric gets the memory for all of its series at once, and the default is for 2,000.
    private const int SeriesOfMetric = 200;

    private static readonly string InstanceId = Guid.NewGuid().ToString();

    public static void AddTelemetry(this IServiceCollection services, NodeRole role)
    {
        services.AddHostedService<ProjectionLagGauges>();
        services.AddHostedService<DatabaseWatch>().AddHostedService<TrusteeGauges>().AddHostedService<MailGauges>();
        var telemetry = services
            .AddOpenTelemetry()
            .ConfigureResource(resource => Describe(resource, role))
            .WithMetrics(metrics =>
            {
                metrics
                    .AddMeter(Telemetry.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                    .AddView(ViewOf)
                    .AddPrometheusExporter();
                if (Otlp.IsAskedFor("METRICS"))
                {
                    metrics.AddOtlpExporter();
                }
            });

        if (Otlp.IsAskedFor("TRACES"))
        {
            telemetry.WithTracing(Trace);
            services.AddSingleton<PostgresEventStore>().AddSingleton<IEventStore, TracedEventStore>();
            PropagateThroughOrleans(services, role);
        }
    }

    /// <summary>
    /// It needs no key, as health does not: it holds counts and times, and names no round, bidder or amount.
    /// </summary>
    public static void MapMetrics(this IEndpointRouteBuilder app) =>
        app.MapPrometheusScrapingEndpoint("/metrics")
            // The document lists only routes that have a verb and a handler, and the exporter gives neither.
            .WithMetadata(new HttpMethodMetadata([HttpMethods.Get]), new Action(() => { }).Method)
            .WithTags("Node")
            .Named("getMetrics", "Scrape the node's metrics")
            .ForAnyone()
            .Costs(Cost.Probe)
            .Writes(typeof(string), "text/plain")
            .Answers("Prometheus text.", "Metrics");

    // The variables come last, so that OTEL_SERVICE_NAME wins.
    public static ResourceBuilder Describe(ResourceBuilder resource, NodeRole role) =>
        resource
            .AddService(
                "auction",
                serviceVersion: typeof(Node).Assembly.GetName().Version?.ToString(3),
                serviceInstanceId: InstanceId
            )
            .AddAttributes([new("auction.role", role.ToString().ToLowerInvariant())])
            .AddEnvironmentVariableDetector();

    private static MetricStreamConfiguration? ViewOf(Instrument instrument) =>
        instrument.Name switch
        {
            // It would be written twice for every request.
            "http.server.active_requests" => MetricStreamConfiguration.Drop,

            // It has a series for each route and status.
            "http.server.request.duration" => null,
            _ => new() { CardinalityLimit = SeriesOfMetric },
        };

    private static void PropagateThroughOrleans(IServiceCollection services, NodeRole role)
    {
        if (role == NodeRole.Gateway)
        {
            services.AddOrleansClient(client => client.AddActivityPropagation());
        }
        else
        {
            services.AddOrleans(silo => silo.AddActivityPropagation());
        }
    }

    private static void Trace(TracerProviderBuilder traces) =>
        traces
            .AddSource(Telemetry.Name, "Microsoft.Orleans.Application")
            .AddAspNetCoreInstrumentation(http =>
                http.Filter = context =>
                    !context.Request.Path.StartsWithSegments("/health")
                    && !context.Request.Path.StartsWithSegments("/metrics")
            )
            .AddProcessor<DropHeartbeats>()
            .AddOtlpExporter();

    /// <summary>The watchdog calls its grains every second, which would bury the traces of real work.</summary>
    private sealed class DropHeartbeats : BaseProcessor<Activity>
    {
        public override void OnStart(Activity data)
        {
            if (data.OperationName.EndsWith("/KeepRunningAsync", StringComparison.Ordinal))
            {
                data.ActivityTraceFlags &= ~ActivityTraceFlags.Recorded;
            }
        }
    }
}
