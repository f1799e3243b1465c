using System.Net.Sockets;
using System.Text;

namespace AuctionPlatform.Server.Tests.Sharing;

/// <summary>A POST that sends the start of its body, and no more.</summary>
internal sealed class UnfinishedRequest(TcpClient connection) : IDisposable
{
    public static async Task<UnfinishedRequest> SendAsync(Uri node, string path, string? key, int length = 100)
    {
        var connection = new TcpClient();
        await connection.ConnectAsync(node.Host, node.Port);
        var authorization = key is null ? "" : $"Authorization: Bearer {key}\r\n";
        var start = $"POST {path} HTTP/1.1\r\nHost: node\r\n{authorization}Content-Length: {length}\r\n\r\n{{";
        await connection.GetStream().WriteAsync(Encoding.ASCII.GetBytes(start));
        return new(connection);
    }

    /// <summary>Sends what follows the opening brace.</summary>
    public async Task FinishAsync(string rest, int length = 100) =>
        await connection.GetStream().WriteAsync(Encoding.ASCII.GetBytes(rest.PadRight(length - 1)));

    public async Task<string?> StatusLineAsync()
    {
        using var reader = new StreamReader(connection.GetStream(), leaveOpen: true);
        return await reader.ReadLineAsync();
    }

    public void Dispose() => connection.Dispose();
}
