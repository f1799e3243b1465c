using AuctionPlatform.Domain;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.ReadModels;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Feed;
using AuctionPlatform.Web.Http;
using AuctionPlatform.Web.Rounds;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Web.Sharing;

internal static class SharingSetup
{
    /// <summary>All that keeps one caller from crowding out another.</summary>
    public static void AddSharing(this IServiceCollection services)
    {
        services.AddSingleton<Lanes>().AddSingleton<SideThreads>().AddSingleton<Admission>();
        services.AddSingleton(_ => UnreadBodies.AtTheNodesPace());
        services.AddSingleton<StreamSizes>().AddSingleton<AccountNames>().AddSingleton<WrongKeys>();
        services
            .AddSingleton<HistoryReader>()
            .AddSingleton<HiddenRounds>()
            .AddSingleton<FeedEnd>()
            .AddSingleton<FeedPoll>();
        services.Configure<SocketTransportOptions>(sockets =>
        {
            sockets.MaxReadBufferSize = HttpCapacity.UnreadBytes;
            sockets.Backlog = HttpCapacity.UnacceptedConnections;

            // Waiting would spare an idle connection 4 kB, and cost every request a system call.
            sockets.WaitForDataBeforeAllocatingBuffer = false;
        });
        services.Configure<KestrelServerOptions>(kestrel =>
        {
            var slowest = new MinDataRate(HttpCapacity.SlowestBytesPerSecond, HttpCapacity.Grace);
            kestrel.Limits.MinRequestBodyDataRate = slowest;
            kestrel.Limits.MinResponseDataRate = slowest;

            // Above our own limit, so that an oversized body is drained and its sender gets to read the 413.
            kestrel.Limits.MaxRequestBodySize = 4L * ApiLimits.RequestBytes;
        });
    }
}
