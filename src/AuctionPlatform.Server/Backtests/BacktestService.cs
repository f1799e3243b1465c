using AuctionPlatform.Domain.Backtests;
using Microsoft.Extensions.Hosting;

namespace AuctionPlatform.Server.Backtests;

/// <summary>Admits backtests, reports their progress, and ends each with its caller or the node.</summary>
internal sealed class BacktestService(Backtester backtester, IHostApplicationLifetime lifetime)
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private readonly List<Caller> _running = [];

    /// <param name="caller">Who asks.</param>
    /// <param name="tally">The request, and where its totals gather.</param>
    /// <param name="show">Called twice a second while it runs, and so never for a short or refused one.</param>
    /// <param name="cancel">Set when the caller leaves.</param>
    public async Task<Result<BacktestRow[]>> RunAsync(
        Caller caller,
        BacktestTally tally,
        Func<BacktestProgress, Task> show,
        CancellationToken cancel
    )
    {
        if (Enter(caller) is { } refusal)
        {
            return refusal;
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, lifetime.ApplicationStopping);
        var run = backtester.RunAsync(tally, stop.Token);
        try
        {
            while (await Task.WhenAny(run, Task.Delay(ProgressInterval, CancellationToken.None)) != run)
            {
                await show(tally.Progress);
            }

            return await run;
        }
        catch (OperationCanceledException) when (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            return Refusal.Unavailable("This node is stopping, so the backtest did not finish. Send it again.");
        }
        finally
        {
            // If showing the progress failed, the work is still going on.
            await stop.CancelAsync();
            await Task.WhenAny(run);
            Leave(caller);
        }
    }

    private Refusal? Enter(Caller caller)
    {
        lock (_gate)
        {
            if (_running.Count(other => other.Is(caller.Role, caller.Id)) >= NodeLimits.BacktestsOfOneCaller)
            {
                return Refusal.Unavailable(
                    $"You have {NodeLimits.BacktestsOfOneCaller} backtests running already. Let one of them finish."
                );
            }

            if (_running.Count >= NodeLimits.Backtests)
            {
                return Refusal.Unavailable("This node is running as many backtests as it can.");
            }

            _running.Add(caller);
            return null;
        }
    }

    private void Leave(Caller caller)
    {
        lock (_gate)
        {
            _running.Remove(caller);
        }
    }
}
