using System.Net;
using System.Net.Sockets;

namespace AuctionPlatform.Server.Cluster;

internal static class SiloPort
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(3);

    /// <summary>Whether its machine says that nothing listens there. Silence proves nothing.</summary>
    public static async Task<bool> RefusesAsync(IPEndPoint endpoint, CancellationToken cancel)
    {
        using var socket = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(ConnectTimeout);
        try
        {
            await socket.ConnectAsync(endpoint, timeout.Token);
            return false;
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            return error is SocketException { SocketErrorCode: SocketError.ConnectionRefused };
        }
    }
}
