using AuctionPlatform.Server;
using AuctionPlatform.Web.Observability;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Logs;
using OpenTelemetry.Resources;

namespace AuctionPlatform.Web;

internal static class NodeLogging
{
    private const string Timestamp = "yyyy-MM-ddTHH:mm:ss.fffZ";

    /// <summary>
    /// Our own news and the libraries' warnings, on standard error. Variables such as <c>Logging__LogLevel__Orleans</c>
    /// override it.
    /// </summary>
    public static void Configure(ILoggingBuilder logging, NodeSettings settings, ILoggerProvider? logTo)
    {
        if (logTo is null)
        {
            AddConsole(logging, settings.LogFormat);
        }
        else
        {
            logging.AddProvider(logTo);
        }

        logging.Configure(factory =>
            factory.ActivityTrackingOptions = ActivityTrackingOptions.TraceId | ActivityTrackingOptions.SpanId
        );
        if (Otlp.IsAskedFor("LOGS"))
        {
            logging.AddOpenTelemetry(logs =>
            {
                logs.IncludeFormattedMessage = true;
                logs.SetResourceBuilder(TelemetrySetup.Describe(ResourceBuilder.CreateDefault(), settings.Cluster.Role))
                    .AddOtlpExporter();
            });
        }

        var warningsAtMost = settings.LogLevel > LogLevel.Warning ? settings.LogLevel : LogLevel.Warning;
        logging.SetMinimumLevel(warningsAtMost);
        logging.AddFilter(nameof(AuctionPlatform), settings.LogLevel);
        logging.AddFilter("AuctionPlatform.EventStore.ReadModels", warningsAtMost);

        // The first would make a scope for every request. The second repeats, with a stack trace, a failure to start
        // that we explain.
        logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);
        logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);

        // These write a line for every call that a dead silo fails, and advice at every start. Membership's few lines
        // tell the story.
        logging.AddFilter("Polly", LogLevel.Critical);
        logging.AddFilter("Orleans.Messaging", LogLevel.Critical);
        logging.AddFilter("Orleans.Runtime.Messaging", LogLevel.Critical);
        logging.AddFilter("Orleans.Runtime.CallbackData", LogLevel.Critical);
        logging.AddFilter("Orleans.Runtime.Silo", LogLevel.Error);

        // It warns of every form with a wrong token, which would let anyone fill the log.
        logging.AddFilter("Microsoft.AspNetCore.Antiforgery", LogLevel.Critical);

        // So does this for every failed sign-on, and it may quote an address.
        logging.AddFilter("Microsoft.AspNetCore.Authentication.OpenIdConnect", LogLevel.Critical);

        // At each start it reports the machine's uptime as a stall. Real stalls are also reported by the silo's health
        // monitor.
        logging.AddFilter("Orleans.Runtime.Watchdog", LogLevel.Error);
        logging.AddConfiguration(new ConfigurationBuilder().AddEnvironmentVariables().Build().GetSection("Logging"));
    }

    private static void AddConsole(ILoggingBuilder logging, LogFormat format)
    {
        if (format == LogFormat.Json)
        {
            logging.AddJsonConsole(console =>
            {
                console.UseUtcTimestamp = true;
                console.TimestampFormat = Timestamp;
                console.IncludeScopes = true;
            });
        }
        else
        {
            logging.AddSimpleConsole(console =>
            {
                console.UseUtcTimestamp = true;
                console.TimestampFormat = $"{Timestamp} ";
                console.SingleLine = true;
            });
        }

        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
    }
}
