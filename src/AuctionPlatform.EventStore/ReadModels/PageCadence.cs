using System.Diagnostics;
using JasperFx.Events.Daemon.HighWater;

namespace AuctionPlatform.EventStore.ReadModels;

/// <summary>
/// Lets events gather a little longer while they come in a flood. A page updates each bidder's totals once however
/// many awards it holds, so fewer and larger pages cost the database far less.
/// </summary>
internal sealed class PageCadence
{
    private const int EventsOfFlood = 250;

    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(500);

    private volatile bool _isFlooded;

    public void NotePage(int events) => _isFlooded = events >= EventsOfFlood;

    public IHighWaterDetector Pace(IHighWaterDetector detector) => new PacedDetector(this, detector);

    private sealed class PacedDetector(PageCadence cadence, IHighWaterDetector detector) : IHighWaterDetector
    {
        private long _risenAt;

        public Uri DatabaseUri => detector.DatabaseUri;

        public Task<HighWaterStatistics> DetectInSafeZone(CancellationToken token) => Detect(token);

        public async Task<HighWaterStatistics> Detect(CancellationToken token)
        {
            var rest = Gathering - Stopwatch.GetElapsedTime(_risenAt);
            if (cadence._isFlooded && rest > TimeSpan.Zero)
            {
                await Task.Delay(rest, token);
            }

            var found = await detector.Detect(token);
            if (found.CurrentMark > found.LastMark)
            {
                _risenAt = Stopwatch.GetTimestamp();
            }

            return found;
        }
    }
}
