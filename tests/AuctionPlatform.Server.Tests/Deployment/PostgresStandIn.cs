using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace AuctionPlatform.Server.Tests.Deployment;

/// <summary>
/// An old PostgreSQL or a pooler, as far as a node's first look goes. It greets each client with the process id 1, and
/// answers every query with the id of the backend that serves it.
/// </summary>
/// <param name="version">What it says that it is.</param>
/// <param name="backendOf">The backend for a client's number and a query's number, both from 1.</param>
internal sealed class PostgresStandIn(string version, Func<int, int, int> backendOf) : IDisposable
{
    private const int Int4 = 23;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private int _queries;

    public string Start()
    {
        _listener.Start();
        _ = AcceptAsync();
        return $"Host=127.0.0.1;Port={((IPEndPoint)_listener.LocalEndpoint).Port};Username=u;SSL Mode=Disable";
    }

    public void Dispose() => _listener.Dispose();

    private static byte[] Number(int value) => BitConverter.GetBytes(IPAddress.HostToNetworkOrder(value));

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes($"{text}\0");

    private static byte[] Message(char type, params byte[] body) => [(byte)type, .. Number(4 + body.Length), .. body];

    private static byte[] Answer(int value) =>
        [
            .. Message('1'),
            .. Message('2'),
            .. Message('T', [0, 1, .. Text("pid"), .. Number(0), 0, 0, .. Number(Int4), 0, 4, .. Number(-1), 0, 1]),
            .. Message('D', [0, 1, .. Number(4), .. Number(value)]),
            .. Message('C', Text("SELECT 1")),
            .. Message('Z', (byte)'I'),
        ];

    private static async Task SkipBodyAsync(Stream stream)
    {
        var length = new byte[4];
        await stream.ReadExactlyAsync(length);
        await stream.ReadExactlyAsync(new byte[BinaryPrimitives.ReadInt32BigEndian(length) - 4]);
    }

    private async Task AcceptAsync()
    {
        for (var client = 1; ; client++)
        {
            _ = ServeAsync(await _listener.AcceptTcpClientAsync(), client);
        }
    }

    private async Task ServeAsync(TcpClient connection, int client)
    {
        using var closing = connection;
        var stream = connection.GetStream();
        await SkipBodyAsync(stream);
        byte[] greeting =
        [
            .. Message('R', Number(0)),
            .. Message('S', [.. Text("server_version"), .. Text(version)]),
            .. Message('S', [.. Text("integer_datetimes"), .. Text("on")]),
            .. Message('K', [.. Number(1), .. Number(0)]),
            .. Message('Z', (byte)'I'),
        ];
        await stream.WriteAsync(greeting);
        var type = new byte[1];
        while (await stream.ReadAsync(type) == 1)
        {
            await SkipBodyAsync(stream);
            if (type[0] == 'S')
            {
                await stream.WriteAsync(Answer(backendOf(client, Interlocked.Increment(ref _queries))));
            }
        }
    }
}
