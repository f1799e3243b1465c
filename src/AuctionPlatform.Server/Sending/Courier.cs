using AuctionPlatform.Domain.Webhooks;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Sending;

/// <summary>
/// Carries news to one receiver: a webhook, or the mail server. Each has a loop of its own, so a slow receiver delays
/// no other. Its position moves only past what is safe, so a crash can repeat items but not skip one.
/// </summary>
/// <param name="name">Its row among the deliveries.</param>
internal abstract partial class Courier(string name, Deliveries deliveries, ILogger logger) : IAsyncDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource _stop = new();
    private readonly Seldom _complaints = new();
    private Task _loop = Task.CompletedTask;
    private Delivery? _saved;

    public Delivery Delivery { get; protected set; } = new(DeliveryState.Active, 0);

    protected ILogger Logger => logger;

    private bool IsDue => Delivery.State != DeliveryState.Disabled && !IsPausing;

    private bool IsPausing => DateTimeOffset.UtcNow < Delivery.NextAttemptAt;

    private bool IsDone => Delivery.State == DeliveryState.Disabled && Delivery == _saved;

    public void Start(Delivery from)
    {
        Delivery = _saved = from;

        // The loop outlives the call that starts it, so it takes neither the grain's scheduler nor that call's trace.
        using (ExecutionContext.SuppressFlow())
        {
            _loop = Task.Run(() => RunAsync(_stop.Token));
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _loop;
        _stop.Dispose();
    }

    /// <summary>Delivers some of what waits, and says whether more may be waiting.</summary>
    protected abstract Task<bool> DeliverSomeAsync(CancellationToken stop);

    protected async Task SaveAsync()
    {
        if (Delivery != _saved)
        {
            await deliveries.SaveAsync(name, Delivery);
            _saved = Delivery;
        }
    }

    [LoggerMessage(LogLevel.Debug, "Deliveries to {Receiver} were interrupted: {Cause}")]
    private static partial void LogInterrupted(ILogger logger, string receiver, string cause);

    [LoggerMessage(LogLevel.Error, "Deliveries to {Receiver} are held up by a fault, and will be tried again")]
    private static partial void LogHeldUp(ILogger logger, Exception fault, string receiver);

    private static bool IsPassing(Exception failure) =>
        failure is OperationCanceledException or ObjectDisposedException or IOException || Database.IsOutage(failure);

    private async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested && !IsDone)
        {
            var hasMore = false;
            try
            {
                hasMore = await StepAsync(stop);
            }
            catch (Exception fault) when (!IsPassing(fault) && _complaints.IsDue())
            {
                LogHeldUp(logger, fault, name);
            }
            catch (Exception failure)
            {
                LogInterrupted(logger, name, failure.Message);
            }

            await Task.Delay(hasMore ? TimeSpan.Zero : PollInterval, stop)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<bool> StepAsync(CancellationToken stop)
    {
        try
        {
            return IsDue && await DeliverSomeAsync(stop);
        }
        finally
        {
            await SaveAsync();
        }
    }
}
