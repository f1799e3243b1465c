using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>The latency of each request in milliseconds, in ascending order, and how long they all took.</summary>
internal sealed record LoadResult(List<double> Milliseconds, double Seconds)
{
    public double PerSecond => Milliseconds.Count / Seconds;

    public double Percentile(double share) => Milliseconds[(int)(Milliseconds.Count * share)];
}

/// <summary>
/// HTTP/1.1 load on loopback from one thread and bare sockets, since it shares the cores with the server.
/// Any reply but a success ends the run, so that a refusal is never counted as work.
/// </summary>
internal sealed class HttpLoad : IDisposable
{
    private readonly Dictionary<Socket, Connection> _connections = [];

    public HttpLoad(Uri server, int connections)
    {
        for (var count = 0; count < connections; count++)
        {
            var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            socket.Connect(IPAddress.Loopback, server.Port);
            _connections[socket] = new();
        }
    }

    public static string Request(string method, string path, string key, string body = "", string headers = "") =>
        $"{method} {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {key}\r\n{headers}Content-Type: application/json\r\nContent-Length: {body.Length}\r\n\r\n{body}";

    /// <summary>Each connection sends its next request as soon as it has a reply, for so long or until so many are sent.</summary>
    public LoadResult Run(Func<string> next, double seconds, int count = int.MaxValue) =>
        Run(next, seconds, count, interval: 0);

    /// <summary>Requests are due on a fixed schedule, and a latency counts from when its request was due.</summary>
    public LoadResult RunAt(double perSecond, Func<string> next, double seconds) =>
        Run(next, double.MaxValue, (int)(perSecond * seconds), 1 / perSecond);

    public void Dispose()
    {
        foreach (var socket in _connections.Keys)
        {
            socket.Dispose();
        }
    }

    private LoadResult Run(Func<string> next, double seconds, int count, double interval)
    {
        var clock = Stopwatch.StartNew();
        var idle = new Stack<Socket>(_connections.Keys);
        HashSet<Socket> busy = [];
        List<Socket> readable = [];
        List<double> latencies = [];
        for (var sent = 0; busy.Count > 0 || HasMore(sent); )
        {
            for (
                ;
                HasMore(sent) && sent * interval <= clock.Elapsed.TotalSeconds && idle.TryPop(out var socket);
                sent++
            )
            {
                var request = Encoding.ASCII.GetBytes(next());
                _connections[socket].DueAt = interval > 0 ? sent * interval : clock.Elapsed.TotalSeconds;
                socket.Send(request);
                busy.Add(socket);
            }

            WaitForReplies(busy, readable, isPaced: interval > 0);
            foreach (var socket in readable.Where(socket => _connections[socket].Receive(socket)))
            {
                latencies.Add((clock.Elapsed.TotalSeconds - _connections[socket].DueAt) * 1_000);
                busy.Remove(socket);
                idle.Push(socket);
            }
        }

        var elapsed = clock.Elapsed.TotalSeconds;
        latencies.Sort();
        return new(latencies, elapsed);

        bool HasMore(int sent) => sent < count && clock.Elapsed.TotalSeconds < seconds;
    }

    private static void WaitForReplies(HashSet<Socket> busy, List<Socket> readable, bool isPaced)
    {
        readable.Clear();
        readable.AddRange(busy);
        if (readable.Count == 0)
        {
            Thread.Sleep(1);
            return;
        }

        // Only a schedule needs waking with no reply, and each look at every socket costs the server processor time.
        Socket.Select(readable, null, null, isPaced ? TimeSpan.FromMilliseconds(1) : Timeout.InfiniteTimeSpan);
    }

    private sealed class Connection
    {
        private byte[] _buffer = new byte[8 * 1024];
        private int _filled;

        public double DueAt { get; set; }

        /// <summary>Reads what has arrived. True once the reply is whole.</summary>
        public bool Receive(Socket socket)
        {
            Array.Resize(ref _buffer, _filled < _buffer.Length ? _buffer.Length : 2 * _buffer.Length);
            var received = socket.Receive(_buffer.AsSpan(_filled));
            _filled += received > 0 ? received : throw new IOException("The server closed a connection.");
            var reply = _buffer.AsSpan(0, _filled);
            if (!IsWhole(reply))
            {
                return false;
            }

            _filled = 0;
            return reply.StartsWith("HTTP/1.1 2"u8)
                ? true
                : throw new InvalidOperationException($"A request failed: {Encoding.UTF8.GetString(reply)}");
        }

        private static bool IsWhole(ReadOnlySpan<byte> reply)
        {
            var headEnd = reply.IndexOf("\r\n\r\n"u8);
            var field = headEnd < 0 ? -1 : reply[..headEnd].IndexOf("Content-Length: "u8);
            if (field < 0)
            {
                return reply.EndsWith("\r\n0\r\n\r\n"u8);
            }

            var digits = reply[(field + "Content-Length: ".Length)..];
            return reply.Length >= headEnd + 4 + int.Parse(digits[..digits.IndexOf((byte)'\r')], provider: null);
        }
    }
}
