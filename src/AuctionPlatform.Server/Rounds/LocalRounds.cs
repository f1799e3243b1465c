using System.Collections.Concurrent;
using System.Diagnostics;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Server.Cluster;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// The rounds that this silo holds. A bid for one goes straight to its grain's scheduler, which spares it two
/// messages. Orleans still decides where a round lives, and for how long.
/// </summary>
internal sealed class LocalRounds
{
    private readonly ConcurrentDictionary<string, Shortcut> _shortcuts = new();

    /// <summary>Starts the call, or returns null if it must go through Orleans.</summary>
    public Task<Result<Receipt>>? TryBid(string id, BidCommand command)
    {
        // A trace should show the call to the grain, and only Orleans records that.
        if (Activity.Current is { Recorded: true })
        {
            return null;
        }

        return _shortcuts.GetValueOrDefault(id)?.TryBid(command);
    }

    /// <summary>Call it on the grain's scheduler.</summary>
    public void Add(string id, IRoundGrain grain) => _shortcuts[id] = new(grain, TaskScheduler.Current);

    /// <summary>Ends once the calls under way have, since Orleans does not know of them and would not wait.</summary>
    public Task RemoveAsync(string id) =>
        _shortcuts.TryRemove(id, out var shortcut) ? shortcut.CloseAsync() : Task.CompletedTask;

    private sealed class Shortcut(IRoundGrain grain, TaskScheduler scheduler)
    {
        private readonly Lock _gate = new();
        private TaskCompletionSource? _closed;
        private int _running;

        public Task<Result<Receipt>>? TryBid(BidCommand command)
        {
            lock (_gate)
            {
                if (_closed is not null)
                {
                    return null;
                }

                _running++;
            }

            // As with a message, the grain must know nothing of the request: what it starts may serve many.
            using var apart = ExecutionContext.SuppressFlow();
            return Task
                .Factory.StartNew(() => RunAsync(command), CancellationToken.None, TaskCreationOptions.None, scheduler)
                .Unwrap()
                .WaitAsync(ClusterTimings.Response);
        }

        public Task CloseAsync()
        {
            lock (_gate)
            {
                _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
                return _running == 0 ? Task.CompletedTask : _closed.Task;
            }
        }

        private async Task<Result<Receipt>> RunAsync(BidCommand command)
        {
            try
            {
                // Nothing after the call needs the grain's scheduler.
                return await grain.BidAsync(command).ConfigureAwait(false);
            }
            finally
            {
                Leave();
            }
        }

        private void Leave()
        {
            lock (_gate)
            {
                _running--;
                if (_running == 0)
                {
                    _closed?.SetResult();
                }
            }
        }
    }
}
