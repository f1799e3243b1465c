using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Cluster;

/// <summary>
/// Keeps a gateway connected. Left alone, Orleans's client holds up the host until a silo answers, and after losing
/// every silo it reconnects only for a request, which no load balancer sends to a node that is not ready.
/// </summary>
internal sealed partial class GatewayConnection(
    IServiceProvider services,
    GatewayList silos,
    ILogger<GatewayConnection> log
) : BackgroundService, IClusterConnectionStatusObserver, IClientConnectionRetryFilter, IOutgoingGrainCallFilter
{
    private volatile bool _started;
    private volatile int _connections;
    private string? _lastComplaint;

    public bool IsConnected => _started && _connections > 0;

    // Resolved late, because the client itself depends on this observer.
    private IClusterClient Client => services.GetRequiredService<IClusterClient>();

    public void NotifyGatewayCountChanged(
        int currentNumberOfGateways,
        int previousNumberOfGateways,
        bool connectionRecovered
    ) => _connections = currentNumberOfGateways;

    public void NotifyClusterConnectionLost() => _connections = 0;

    public async Task<bool> ShouldRetryConnectionAttempt(Exception exception, CancellationToken cancellationToken)
    {
        Complain(exception);
        await Task.Delay(ClusterTimings.GatewayRefresh, cancellationToken);
        return true;
    }

    /// <summary>
    /// Fails a call at once if there is no silo, and as soon as any silo dies. Orleans cannot tell a gateway which
    /// calls the dead one held, and they would each keep a request's place until their time-out.
    /// </summary>
    public async Task Invoke(IOutgoingGrainCallContext context)
    {
        if (context.InterfaceMethod.DeclaringType?.Assembly == typeof(IClusterClient).Assembly)
        {
            // Orleans's own calls are how the gateway connects.
            await context.Invoke();
            return;
        }

        if (!IsConnected)
        {
            throw new SiloUnavailableException("This gateway is not connected to a silo.");
        }

        await context.Invoke().WaitAsync(silos.NextDeath);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        if (_started)
        {
            await ((IHostedService)Client).StopAsync(cancellationToken);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await ConnectAsync(stoppingToken);
                _lastComplaint = null;
            }
            catch (Exception error) when (_started || stoppingToken.IsCancellationRequested)
            {
                Complain(error);
            }

            await Task.Delay(ClusterTimings.GatewayRefresh, stoppingToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Waiting for a silo: {Reason}")]
    private static partial void LogWaiting(ILogger log, string reason);

    private async Task ConnectAsync(CancellationToken stopping)
    {
        if (!_started)
        {
            await ((IHostedService)Client).StartAsync(stopping);
            _started = !stopping.IsCancellationRequested;
        }
        else if (_connections == 0)
        {
            await Client.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true, stopping);
        }
    }

    private void Complain(Exception error)
    {
        if (error is not OperationCanceledException && error.GetType().Name != _lastComplaint)
        {
            _lastComplaint = error.GetType().Name;
            LogWaiting(log, error.Message);
        }
    }
}
