using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace AuctionPlatform.Faults.Rig;

/// <summary>What the network does to one commit.</summary>
internal enum Mishap
{
    /// <summary>The connection breaks, and PostgreSQL never sees the commit.</summary>
    Lost,

    /// <summary>PostgreSQL commits, and the connection breaks before its answer arrives.</summary>
    Unanswered,

    /// <summary>The connection breaks for the node, which moves on. The commit reaches PostgreSQL afterwards.</summary>
    Late,
}

/// <summary>Stands between one node and PostgreSQL, and reads enough of the protocol to know a commit of events.</summary>
internal sealed class DatabaseProxy : IDisposable
{
    private const byte Parse = (byte)'P';
    private const byte Bind = (byte)'B';
    private const byte Sync = (byte)'S';

    private static readonly TimeSpan Lateness = TimeSpan.FromSeconds(1.5);

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _disposed = new();
    private readonly int _serverPort;
    private Trap? _trap;

    public DatabaseProxy(int serverPort)
    {
        _serverPort = serverPort;
        _listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>While set, every connection breaks at its next message.</summary>
    public bool IsDown { get; set; }

    /// <summary>While set, the node's membership queries wait, so that it cannot learn of its own death.</summary>
    public bool HoldsMembership { get; set; }

    /// <summary>Added to every commit, as by a slow disk.</summary>
    public TimeSpan CommitDelay { get; set; }

    public void Set(Trap? trap) => Volatile.Write(ref _trap, trap);

    public void Dispose()
    {
        _disposed.Cancel();
        _listener.Dispose();
    }

    private static async Task<byte[]> ReadMessageAsync(Stream from, int typeBytes, CancellationToken cancel)
    {
        var message = new byte[typeBytes + sizeof(int)];
        await from.ReadExactlyAsync(message, cancel);
        Array.Resize(ref message, typeBytes + BinaryPrimitives.ReadInt32BigEndian(message.AsSpan(typeBytes)));
        await from.ReadExactlyAsync(message.AsMemory(typeBytes + sizeof(int)), cancel);
        return message;
    }

    /// <summary>One message, or all of an extended query.</summary>
    private static async Task<byte[]> ReadRequestAsync(Stream from, CancellationToken cancel)
    {
        using var request = new MemoryStream();
        var message = await ReadMessageAsync(from, typeBytes: 1, cancel);
        var isExtended = message[0] is Parse or Bind;
        for (request.Write(message); isExtended && message[0] != Sync; request.Write(message))
        {
            message = await ReadMessageAsync(from, typeBytes: 1, cancel);
        }

        return request.ToArray();
    }

    private static bool Mentions(byte[] request, string text) =>
        request.AsSpan().IndexOf(Encoding.ASCII.GetBytes(text)) >= 0;

    private static bool IsHangUp(Exception error) =>
        error is IOException or SocketException or OperationCanceledException or ObjectDisposedException;

    private async Task AcceptAsync()
    {
        try
        {
            while (true)
            {
                _ = ServeAsync(await _listener.AcceptTcpClientAsync(_disposed.Token));
            }
        }
        catch (Exception error) when (IsHangUp(error))
        {
            // Disposed.
        }
    }

    private async Task ServeAsync(TcpClient accepted)
    {
        using var node = accepted;
        using var server = new TcpClient { NoDelay = node.NoDelay = true };
        using var relaying = CancellationTokenSource.CreateLinkedTokenSource(_disposed.Token);
        try
        {
            await server.ConnectAsync(IPAddress.Loopback, _serverPort, relaying.Token);
            var (requests, toServer) = (new BufferedStream(node.GetStream()), server.GetStream());
            await toServer.WriteAsync(await ReadMessageAsync(requests, typeBytes: 0, relaying.Token), relaying.Token);
            var replies = toServer.CopyToAsync(node.GetStream(), relaying.Token);
            var forwarding = ForwardAsync(requests, toServer, relaying.Token);
            if (await Task.WhenAny(replies, forwarding) == forwarding && await forwarding is var (trap, commit))
            {
                await relaying.CancelAsync();
                await replies.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                await SpringAsync(trap, commit, node, toServer);
            }
        }
        catch (Exception error) when (IsHangUp(error))
        {
            // Either side has gone, and the other now learns of it.
        }
    }

    /// <summary>Passes requests on, until a trap takes one.</summary>
    private async Task<(Trap Trap, byte[] Commit)> ForwardAsync(
        Stream requests,
        Stream server,
        CancellationToken cancel
    )
    {
        for (var isJournal = false; ; )
        {
            var request = await ReadRequestAsync(requests, cancel);
            if (IsDown)
            {
                throw new IOException("The database is out of reach.");
            }

            while (HoldsMembership && Mentions(request, "auction.cluster_"))
            {
                await Task.Delay(20, cancel);
            }

            // The journal prepares its statement once, and from then on only binds it.
            isJournal |= request[0] == Parse && Mentions(request, "insert into auction.mt_events");
            if (isJournal && request[0] == Bind)
            {
                if (Volatile.Read(ref _trap) is { } trap && Mentions(request, trap.EventType) && trap.TryClaim())
                {
                    return (trap, request);
                }

                await Task.Delay(CommitDelay, cancel);
            }

            await server.WriteAsync(request, cancel);
        }
    }

    private async Task SpringAsync(Trap trap, byte[] commit, TcpClient node, NetworkStream server)
    {
        try
        {
            await trap.BeforeMishap(this);
            if (trap.Mishap == Mishap.Late)
            {
                node.Close();
                await Task.Delay(Lateness, _disposed.Token);
            }

            if (trap.Mishap != Mishap.Lost)
            {
                await server.WriteAsync(commit, _disposed.Token);
                while (await ReadMessageAsync(server, typeBytes: 1, _disposed.Token) is not [(byte)'Z', ..])
                {
                    // Only "ready for query" shows that the transaction has ended.
                }
            }
        }
        finally
        {
            trap.Finish();
        }
    }
}
