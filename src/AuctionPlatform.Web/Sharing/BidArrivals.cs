using System.Net.Sockets;
using AuctionPlatform.Server.Deadlines;
using Microsoft.AspNetCore.Connections.Features;

namespace AuctionPlatform.Web.Sharing;

/// <summary>Notes when a bid or a withdrawal came, before it waits for its key to be checked or for anything else.</summary>
internal sealed class BidArrivals(BidIntake intake)
{
    // Linux's TCP_INFO, and the offset there of tcpi_last_data_recv.
    private const int TcpInfo = 11;
    private const int LastDataReceived = 52;

    // The kernel counts in ticks of up to this long, and no bid may seem earlier than it was.
    private const int TickMilliseconds = 10;

    public Task ServeAsync(HttpContext context, RequestDelegate next)
    {
        var isBid = RouteBounds.CostOf(context.GetEndpoint()) == Cost.Bid && !HttpMethods.IsGet(context.Request.Method);
        return isBid && context.Request.RouteValues["id"] is string round && Ids.IsValid(round)
            ? ServeBidAsync(context, next, round)
            : next(context);
    }

    /// <summary>How long ago the connection's last bytes came, where the system can say.</summary>
    private static TimeSpan UnreadFor(HttpContext context)
    {
        if (!OperatingSystem.IsLinux() || context.Features.Get<IConnectionSocketFeature>()?.Socket is not { } socket)
        {
            return TimeSpan.Zero;
        }

        Span<byte> info = stackalloc byte[LastDataReceived + sizeof(uint)];
        try
        {
            socket.GetRawSocketOption((int)SocketOptionLevel.Tcp, TcpInfo, info);
        }
        catch (Exception gone) when (gone is SocketException or ObjectDisposedException)
        {
            return TimeSpan.Zero;
        }

        long milliseconds = BitConverter.ToUInt32(info[LastDataReceived..]);
        return TimeSpan.FromMilliseconds(Math.Max(0, milliseconds - TickMilliseconds));
    }

    private async Task ServeBidAsync(HttpContext context, RequestDelegate next, string round)
    {
        using var arrival = intake.Begin(round);
        if (context.Request.ContentLength is not > HttpLimits.SmallBodyBytes)
        {
            var body = await ArrivedBody.Of(context).ReadOnAsync(context.Request, HttpLimits.SmallBodyBytes);
            context.Features.Set(body);
            if (body.IsWhole)
            {
                intake.NoteWhole(arrival, UnreadFor(context));
            }
        }

        arrival.MakeCurrent();
        await next(context);
    }
}
