using System.Net;
using System.Net.Sockets;

namespace AuctionPlatform.Server.Tests.Support;

internal static class LoopbackPorts
{
    /// <summary>Below the ranges from which the system and the nodes take ports, so that none takes it meanwhile.</summary>
    public static int Free()
    {
        while (true)
        {
            var port = Random.Shared.Next(10_000, 12_000);
            using var listener = new TcpListener(IPAddress.Loopback, port);
            try
            {
                listener.Start();
                return port;
            }
            catch (SocketException taken) when (taken.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // The next turn tries another.
            }
        }
    }
}
