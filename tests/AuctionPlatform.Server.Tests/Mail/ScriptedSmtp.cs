using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;

namespace AuctionPlatform.Server.Tests.Mail;

/// <summary>A mail server for one session, which can lack an extension and refuse at any step in any words.</summary>
internal sealed class ScriptedSmtp : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public bool HasUtf8 { get; init; }

    public X509Certificate2? Certificate { get; init; }

    /// <summary>The line that starts so gets this reply. A dot is the end of the text.</summary>
    public (string Step, string Reply)? Refusal { get; init; }

    public ConcurrentQueue<string> Heard { get; } = [];

    /// <summary>Gives its URL.</summary>
    public string Start(string host = "127.0.0.1")
    {
        _listener.Start();
        _ = ServeAsync();
        return $"{(Certificate is null ? "smtp" : "smtps")}://{host}:{((IPEndPoint)_listener.LocalEndpoint).Port}";
    }

    public void Dispose() => _listener.Dispose();

    private async Task ServeAsync()
    {
        using var client = await _listener.AcceptTcpClientAsync();
        Stream stream = client.GetStream();
        if (Certificate is not null)
        {
            var tls = new SslStream(stream);
            await tls.AuthenticateAsServerAsync(Certificate);
            stream = tls;
        }

        using var reader = new StreamReader(stream);
        await using var writer = new StreamWriter(stream) { AutoFlush = true, NewLine = "\r\n" };
        await writer.WriteLineAsync("220 ready");
        var isInText = false;
        while (await reader.ReadLineAsync() is { } line)
        {
            Heard.Enqueue(line);
            if (!isInText || line == ".")
            {
                var reply = ReplyTo(line);
                isInText = reply.StartsWith("354", StringComparison.Ordinal);
                await writer.WriteLineAsync(reply);
            }
        }
    }

    private string ReplyTo(string line) =>
        line.Split(' ')[0] switch
        {
            var step when step == Refusal?.Step => Refusal.Value.Reply,
            "EHLO" => $"250-here\r\n{(HasUtf8 ? "250-SMTPUTF8\r\n" : "")}250 8BITMIME",
            "DATA" => "354 go on",
            _ => "250 ok",
        };
}
