using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Cluster;

/// <summary>
/// Declares a killed silo dead without waiting for three probes to fail. It takes two signs, since each alone can
/// mislead: its connections to PostgreSQL have ended, and its port refuses ours. A frozen or cut-off silo shows
/// neither.
/// </summary>
internal sealed partial class KilledSiloWatch(
    MembershipStore store,
    ILocalSiloDetails self,
    ISiloStatusOracle status,
    IClusterMembershipService membership,
    ILogger<KilledSiloWatch> logger
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var pause = await TryLookAsync(stoppingToken) ? ClusterTimings.RollCall : ClusterTimings.RollCallAfterDoubt;
            await Task.Delay(pause, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>False if the database, or a silo that has lost it, is better left alone for a while.</summary>
    private async Task<bool> TryLookAsync(CancellationToken stop)
    {
        try
        {
            var (version, disconnected) = await store.CallRollAsync(self.SiloAddress, stop);
            if (status.CurrentStatus != SiloStatus.Active)
            {
                return true;
            }

            // Another silo may have found the death, and it tells nobody.
            await membership.Refresh(new(version), stop);
            var verdicts = await Task.WhenAll(disconnected.Select(silo => DeclareIfKilledAsync(silo, stop)));
            return !verdicts.Contains(false);
        }
        catch (Exception failure)
        {
            LogFailed(failure.Message);
            return false;
        }
    }

    private async Task<bool> DeclareIfKilledAsync(SiloAddress silo, CancellationToken stop)
    {
        if (!await SiloPort.RefusesAsync(silo.Endpoint, stop))
        {
            return false;
        }

        await store.DeclareDeadAsync(silo, self.SiloAddress, stop);
        LogKilled(silo);
        await membership.Refresh(cancellationToken: stop);
        return true;
    }

    [LoggerMessage(LogLevel.Warning, "The silo {Silo} has ended without leaving the cluster, and is declared dead")]
    private partial void LogKilled(SiloAddress silo);

    [LoggerMessage(LogLevel.Debug, "The roll call of silos failed, and will be tried again: {Cause}")]
    private partial void LogFailed(string cause);
}
