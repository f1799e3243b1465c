using System.Net;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Machine;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Mail;
using AuctionPlatform.Web.Accounts;
using AuctionPlatform.Web.Backtests;
using AuctionPlatform.Web.Bills;
using AuctionPlatform.Web.Feed;
using AuctionPlatform.Web.Health;
using AuctionPlatform.Web.Ledger;
using AuctionPlatform.Web.Observability;
using AuctionPlatform.Web.OpenApi;
using AuctionPlatform.Web.Rounds;
using AuctionPlatform.Web.Series;
using AuctionPlatform.Web.Sharing;
using AuctionPlatform.Web.Trustees;
using AuctionPlatform.Web.WebConsole;
using AuctionPlatform.Web.Webhooks;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Web;

/// <summary>The HTTP server, and the list of its features.</summary>
internal static class WebHost
{
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(25);

    /// <summary>Kestrel starts last, and would find a port in use only after the silo has joined the cluster.</summary>
    public static void RequireFreePorts(string urls)
    {
        foreach (var text in urls.Split(';'))
        {
            if (WhyNotFree(text) is { } reason)
            {
                throw new StartupException(
                    $"The node cannot listen on {text}: {reason.TrimEnd('.')}. Choose another address with --urls."
                );
            }
        }
    }

    // The empty builder reads no file from the working folder, so a node acts the same wherever it is started.
    public static WebApplicationBuilder CreateBuilder(NodeSettings settings, ILoggerFactory loggers)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new() { ContentRootPath = AppContext.BaseDirectory, EnvironmentName = Environments.Production }
        );
        builder.Configuration.AddEnvironmentVariables();
        builder
            .WebHost.UseKestrelCore()
            .UseKestrelHttpsConfiguration()
            .UseUrls(settings.Urls)
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Configure(builder.Configuration.GetSection("Kestrel"));
                kestrel.AddServerHeader = false;
            });
        builder.Services.AddSingleton(loggers).AddSingleton<IHostLifetime, CallerOwnedLifetime>();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = DrainTime);
        return builder;
    }

    public static WebApplication Build(WebApplicationBuilder builder, NodeSettings settings)
    {
        builder.Services.AddRouting();
        builder.Services.AddApiDocument();
        builder.Services.AddSharing();
        builder.Services.AddAccess();
        builder.Services.AddSingleton<FeedStreamer>();
        builder.Services.AddWebConsole(settings);

        // Never a request's Host header: an operator could then have an invitation's link lead to a server of its own.
        builder.Services.AddSingleton(provider => new PublicSite(() => settings.PublicUrl ?? OwnAddress(provider)));
        builder.Services.AddTelemetry(settings.Cluster.Role);

        var app = builder.Build();
        app.Use(OpenConnections.ServeAsync);
        app.TrustProxies(settings.TrustedProxies);
        app.Use(app.Services.GetRequiredService<UnreadBodies>().ServeAsync);
        app.UseMiddleware<RefusalCounter>();
        app.UseMiddleware<ErrorMiddleware>();
        app.UseRouting();
        app.Use(app.Services.GetRequiredService<BidArrivals>().ServeAsync);
        app.UseAuthentication();
        app.UseAuthorization();
        app.Use(app.Services.GetRequiredService<Admission>().ServeAsync);
        app.MapHealth();
        app.MapMetrics();
        if (settings.Cluster.Role != NodeRole.Silo)
        {
            var api = app.MapGroup("/v1").SignedInBy(BearerScheme.Name);
            api.MapAccounts();
            api.MapCharges();
            api.MapBills();
            api.MapRounds();
            api.MapSeries();
            api.MapAudit();
            api.MapBacktests();
            api.MapLedger();
            api.MapTrustees();
            api.MapFeed();
            app.MapWebConsole(settings);
            api.MapWebhooks();
            app.MapApiDocument();
        }

        return app;
    }

    private static Uri OwnAddress(IServiceProvider provider)
    {
        var server = provider.GetRequiredService<IServer>();
        var address = new Uri(server.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.First());
        return address.Host is "0.0.0.0" or "[::]" ? new UriBuilder(address) { Host = "localhost" }.Uri : address;
    }

    private static string? WhyNotFree(string text)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url))
        {
            return null;
        }

        var host = url.IdnHost == "localhost" ? "127.0.0.1" : url.IdnHost;
        return IPAddress.TryParse(host, out var address) ? FreePort.WhyNotFree(address, url.Port) : null;
    }

    /// <summary>Leaves signals to whoever started the node, which must also stop its database afterwards.</summary>
    private sealed class CallerOwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
