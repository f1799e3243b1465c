using AuctionPlatform.Server;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Web.Sharing;

internal static class SharingSetup
{
    /// <summary>All that keeps one caller from crowding out another.</summary>
    public static void AddSharing(this IServiceCollection services)
    {
        services
            .AddSingleton<SideThreads>()
            .AddSingleton<Spool>()
            .AddSingleton<Admission>()
            .AddSingleton<BidArrivals>();
        services.AddSingleton(_ => UnreadBodies.AtTheNodesPace());
        services.AddSingleton(provider => new OpenConnections(
            provider.GetRequiredService<NodeSettings>().MostConnections ?? OpenConnections.MostForThisProcess(),
            provider.GetRequiredService<ILogger<OpenConnections>>()
        ));
        services.AddSingleton<SocketTransportFactory>();
        services.Replace(ServiceDescriptor.Singleton<IConnectionListenerFactory, CountedSockets>());
        services.Configure<SocketTransportOptions>(sockets =>
        {
            sockets.MaxReadBufferSize = HttpLimits.UnreadBytes;
            sockets.Backlog = HttpLimits.UnacceptedConnections;

            // Waiting would spare an idle connection 4 kB, and cost every request a system call.
            sockets.WaitForDataBeforeAllocatingBuffer = false;
        });
        services.Configure<KestrelServerOptions>(kestrel =>
        {
            var slowest = new MinDataRate(HttpLimits.SlowestBytesPerSecond, HttpLimits.Grace);
            kestrel.Limits.MinRequestBodyDataRate = slowest;
            kestrel.Limits.MinResponseDataRate = slowest;

            // Above our own limit, so that an oversized body is drained and its sender gets to read the 413.
            kestrel.Limits.MaxRequestBodySize = 4L * ApiLimits.RequestBytes;
        });
    }
}
