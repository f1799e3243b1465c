using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Web;

internal static class NodeLogging
{
    /// <summary>Our own news and the libraries' warnings, on standard error. Variables such as <c>Logging__LogLevel__Orleans</c> override it.</summary>
    public static void Configure(ILoggingBuilder logging, NodeSettings settings)
    {
        logging.AddSimpleConsole(console => (console.SingleLine, console.UseUtcTimestamp, console.TimestampFormat) = (true, true, "yyyy-MM-ddTHH:mm:ss.fffZ "));
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        logging.SetMinimumLevel(settings.LogLevel > LogLevel.Warning ? settings.LogLevel : LogLevel.Warning);
        logging.AddFilter(nameof(AuctionPlatform), settings.LogLevel);
        logging.AddFilter("AuctionPlatform.Storage.ReadModels", settings.LogLevel > LogLevel.Warning ? settings.LogLevel : LogLevel.Warning);

        // The first would make a scope for every request. The second repeats, with a stack trace, a failure to start that we explain.
        logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);
        logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);
        logging.AddConfiguration(new ConfigurationBuilder().AddEnvironmentVariables().Build().GetSection("Logging"));
    }
}
