using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Deployment;

/// <summary>The installed nginx, on loopback with TLS. A test that needs it is skipped where there is none.</summary>
internal sealed class Nginx : IAsyncDisposable
{
    private const string Program = "/usr/sbin/nginx";

    private readonly Scratch _files = new();
    private readonly TestCertificates _certificates = TestCertificates.Make();
    private Process _process = null!;

    private Nginx() { }

    public Uri Url { get; } = new($"https://127.0.0.1:{LoopbackPorts.Free()}");

    public string AccessLog => File.ReadAllText(_files.PathOf("auction.log"));

    /// <summary>The configuration in <c>infra</c>, with only its addresses and paths changed.</summary>
    public static Task<Nginx> StartShippedAsync(params TestNode[] nodes) =>
        StartAsync(nginx =>
            File.ReadAllText(Path.Combine(Repository.Root, "infra/nginx/auction.conf"))
                .Replace("server 127.0.0.1:5080;", string.Concat(nodes.Select(node => $"server {node.Url.Authority};")))
                .Replace("listen 80", $"listen unix:{nginx._files.PathOf("plain")}")
                .Replace("listen 443", $"listen {nginx.Url.Authority}")
                .Replace("/etc/ssl/auction", nginx._files.Folder)
                .Replace("/var/log/nginx", nginx._files.Folder)
        );

    /// <summary>The least that anyone would write.</summary>
    public static Task<Nginx> StartBareAsync(TestNode node) =>
        StartAsync(nginx =>
            $$"""
                server {
                  listen {{nginx.Url.Authority}} ssl;
                  ssl_certificate fullchain.pem;
                  ssl_certificate_key key.pem;
                  location / { proxy_pass http://{{node.Url.Authority}}; }
                }
                """
        );

    /// <summary>A client that trusts this proxy's certificate.</summary>
    public HttpClient NewClient()
    {
        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            CustomTrustStore = { X509Certificate2.CreateFromPem(_certificates.Authority) },
        };
        var handler = new SocketsHttpHandler { UseProxy = false, SslOptions = { CertificateChainPolicy = trust } };
        return new(handler) { BaseAddress = Url };
    }

    public async ValueTask DisposeAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
        _files.Dispose();
    }

    private static async Task<Nginx> StartAsync(Func<Nginx, string> site)
    {
        Assert.SkipUnless(File.Exists(Program), "nginx is not installed.");
        var nginx = new Nginx();
        var files = nginx._files;
        files.Write("fullchain.pem", nginx._certificates.Server);
        files.Write("key.pem", nginx._certificates.ServerKey);
        var temporary = ((string[])["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]).Select(use =>
            $"{use}_temp_path {use};"
        );
        var owner = Environment.IsPrivilegedProcess ? "user root;" : "";
        var configuration = files.Write(
            "nginx.conf",
            $$"""
            daemon off; master_process off; pid nginx.pid; {{owner}} events {}
            http { access_log off; {{string.Concat(temporary)}}
            {{site(nginx)}}
            }
            """
        );
        nginx._process = Process.Start(Program, ["-p", files.Folder, "-c", configuration, "-e", "error.log"]);
        await Wait.UntilAsync("nginx listens", nginx.IsListeningAsync);
        return nginx;
    }

    private async Task<bool> IsListeningAsync()
    {
        Assert.False(_process.HasExited, _process.HasExited ? File.ReadAllText(_files.PathOf("error.log")) : "");
        try
        {
            using var probe = new TcpClient();
            await probe.ConnectAsync(IPAddress.Loopback, Url.Port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
