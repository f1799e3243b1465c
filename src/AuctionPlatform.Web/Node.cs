using System.Net.Sockets;
using AuctionPlatform.EventStore;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Cluster;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Web;

/// <summary>
/// A running node: its database connections, its part in the cluster and its HTTP server. Disposing it drains it.
/// </summary>
public sealed partial class Node : IAsyncDisposable
{
    private const int StartAttempts = 3;

    private readonly ILoggerFactory _loggers;
    private readonly Database _database;
    private WebApplication? _app;

    private Node(NodeSettings settings, ILoggerProvider? logTo, ReadTimeouts timeouts)
    {
        _loggers = LoggerFactory.Create(logging => NodeLogging.Configure(logging, settings, logTo));
        _database = ServerDatabase.Connect(settings.ConnectionString, settings.MasterKey, _loggers, timeouts);
    }

    /// <summary>The addresses that it listens on, with the ports that it was given.</summary>
    public IReadOnlyList<string> Urls => [.. _app!.Urls];

    internal IServiceProvider Services => _app!.Services;

    /// <exception cref="StartupException">A setting is wrong, or the database does not fit.</exception>
    public static Task<Node> StartAsync(NodeSettings settings, CancellationToken cancel = default) =>
        StartAsync(settings, logTo: null, new ReadTimeouts(), cancel);

    /// <summary>The same, with the log going somewhere other than standard error, and other time-outs.</summary>
    internal static async Task<Node> StartAsync(
        NodeSettings settings,
        ILoggerProvider? logTo,
        ReadTimeouts timeouts,
        CancellationToken cancel
    )
    {
        for (var attempt = 1; ; attempt++)
        {
            var node = new Node(settings, logTo, timeouts);
            try
            {
                await node.StartAppAsync(settings, cancel);
                return node;
            }
            catch (StartupException failure) when (attempt < StartAttempts && IsPortTaken(failure))
            {
                // Another program took a port after it was checked. The next attempt chooses anew, or names the flag.
                await node.DisposeAsync();
            }
            catch
            {
                await node.DisposeAsync();
                throw;
            }
        }
    }

    /// <summary>Ends when the token fires, or when the node stops by itself.</summary>
    public async Task RunUntilAsync(CancellationToken stop)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, _app!.Lifetime.ApplicationStopping);
        await Task.Delay(Timeout.Infinite, either.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _app, null) is { } app)
        {
            await StopAsync(app);
        }

        await _database.DisposeAsync();
        _loggers.Dispose();
    }

    [LoggerMessage(LogLevel.Warning, "PostgreSQL runs with fsync off, so a power cut can lose acknowledged bids")]
    private static partial void LogNotDurable(ILogger logger);

    [LoggerMessage(
        LogLevel.Warning,
        "The operator's key is easy to guess. Set AUCTION_OPERATOR_KEY to a random one, as from 'openssl rand -hex 32'"
    )]
    private static partial void LogGuessableKey(ILogger logger);

    private static async Task StopAsync(WebApplication app)
    {
        try
        {
            await app.StopAsync();
        }
        catch (InvalidOperationException) when (!app.Lifetime.ApplicationStarted.IsCancellationRequested)
        {
            // Orleans refuses to stop a silo that never ran, and would leave it holding any port that it had bound.
            // Disposing one that was stopped in this way would wait for ever.
            if (app.Services.GetService<ISiloLifecycleSubject>() is { } halfStarted)
            {
                await halfStarted.OnStop(CancellationToken.None);
                return;
            }
        }

        await app.DisposeAsync();
    }

    private static bool IsPortTaken(Exception failure) =>
        failure.GetBaseException() is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse };

    private async Task StartAppAsync(NodeSettings settings, CancellationToken cancel)
    {
        WebHost.RequireFreePorts(settings.Urls);
        var builder = WebHost.CreateBuilder(settings, _loggers);
        builder.AddCluster(settings.Cluster, _database.MembershipSource, settings.MasterKey.Derive("cluster"));

        var identity = await Schema.OpenAsync(_database, MembershipSchema.Sql);
        if (!await Schema.IsDurableAsync(_database))
        {
            var logger = _loggers.CreateLogger<Node>();
            LogNotDurable(logger);
        }

        if (KeyStrength.IsGuessable(settings.OperatorKey))
        {
            var logger = _loggers.CreateLogger<Node>();
            LogGuessableKey(logger);
        }

        builder.Services.AddFeatures(settings, _database, identity);
        _app = WebHost.Build(builder, settings);
        try
        {
            await _app.StartAsync(cancel);
        }
        catch (Exception failure)
            when (failure
                    is IOException
                        or SocketException
                        or FormatException
                        or InvalidOperationException
                        or ArgumentException
            )
        {
            throw new StartupException(
                $"The node cannot listen on {settings.Urls}: {failure.Message.Split('\n')[0].Trim()}",
                failure
            );
        }
    }
}
