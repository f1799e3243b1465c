using System.Net;
using System.Net.Sockets;

namespace AuctionPlatform.EventStore.Machine;

/// <summary>Finds a TCP port for a server that must know its number before it listens.</summary>
public static class FreePort
{
    // Below the ranges that systems give to outgoing connections, which could take the port before its server does.
    private const int First = 12_000;
    private const int Count = 20_000;

    private static int _cursor = Random.Shared.Next(Count);

    /// <summary>A port that is free now, and that this process has not been given lately.</summary>
    public static int Next(IPAddress address)
    {
        for (var tried = 0; tried < Count; tried++)
        {
            var port = First + (Interlocked.Increment(ref _cursor) % Count);
            if (WhyNotFree(address, port) is null)
            {
                return port;
            }
        }

        throw new StartupException($"No port from {First} to {First + Count - 1} is free on {address}.");
    }

    /// <summary>The system's reason why a server could not listen there, or null if it could.</summary>
    public static string? WhyNotFree(IPAddress address, int port)
    {
        try
        {
            using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(address, port));
            return null;
        }
        catch (SocketException error)
        {
            return error.Message;
        }
    }
}
