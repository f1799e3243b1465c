using AuctionPlatform.Server.Series;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// Wakes each round or series whose alarm is due. Alarms live in the database, so a deadline needs no timer, reminder or
/// activation, and every silo shares the work.
/// </summary>
internal sealed partial class Sweep(Alarms alarms, IGrainFactory grains, Clock clock, ILogger<Sweep> logger)
    : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan WaitingInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan StuckInterval = TimeSpan.FromMinutes(5);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        ScheduledRounds.StartCounting();
        List<Task> waking = [];
        while (!stoppingToken.IsCancellationRequested)
        {
            waking.RemoveAll(task => task.IsCompleted);
            var room = NodeLimits.RoundsWaking - waking.Count;
            var leasedUntil = clock.Now + Lease;
            var due = await TakeDueAsync(leasedUntil, room);
            waking.AddRange(due.Select(stream => WakeAsync(stream, leasedUntil)));

            // A full helping means that more are due, so the next is taken as soon as this one is done.
            var pause = Task.Delay(Interval, stoppingToken);
            await Task.WhenAny(pause, due.Count == room ? Task.WhenAll(waking) : pause);
        }
    }

    private async Task<List<string>> TakeDueAsync(DateTimeOffset leasedUntil, int count)
    {
        try
        {
            return await alarms.TakeDueAsync(clock.Now, leasedUntil, count);
        }
        catch (Exception outage) when (Database.IsOutage(outage))
        {
            LogFailed("the due rounds", outage.Message);
            return [];
        }
    }

    private async Task WakeAsync(string stream, DateTimeOffset leasedUntil)
    {
        try
        {
            if (Streams.IsSeries(stream))
            {
                await WakeSeriesAsync(stream, leasedUntil);
                return;
            }

            var result = await grains.Round(Streams.IdOf(stream)).WakeAsync();
            if (result != WakeResult.Done)
            {
                var pause = result switch
                {
                    WakeResult.Early => Interval,
                    WakeResult.Waiting => WaitingInterval,
                    _ => StuckInterval,
                };
                await alarms.SnoozeAsync(stream, leasedUntil, clock.Now + pause);
            }
        }
        catch (Exception failure)
        {
            LogFailed(stream, failure.Message);
        }
    }

    // An opening sets the next alarm in its own commit. This is for an alarm that made none, as after a restore.
    private async Task WakeSeriesAsync(string stream, DateTimeOffset leasedUntil)
    {
        var answer = await grains.Series(Streams.IdOf(stream)).RunAsync(new ViewSeries());
        if (answer.Refusal?.Kind != RefusalKind.Unavailable)
        {
            var next = answer.Value?.View!.Next.DefaultIfEmpty(DateTimeOffset.MaxValue).First();
            await alarms.SnoozeAsync(stream, leasedUntil, next ?? clock.Now + StuckInterval);
        }
    }

    [LoggerMessage(LogLevel.Debug, "The sweep could not reach {What}, and will try again: {Cause}")]
    private partial void LogFailed(string what, string cause);
}
