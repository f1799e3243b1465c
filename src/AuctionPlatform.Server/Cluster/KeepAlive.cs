namespace AuctionPlatform.Server.Cluster;

/// <summary>
/// Keeps an open round or an account in memory for ten idle minutes, as reading it again is costly.
/// Any other grain leaves at the node's short collection age.
/// </summary>
internal sealed class KeepAlive(Action<TimeSpan> delayDeactivation)
{
    // Telling Orleans moves the grain in its collector, which is too much work for every bid.
    private const long RenewalMilliseconds = 60_000;

    private static readonly TimeSpan IdleTime = TimeSpan.FromMinutes(10);

    private long? _renewedAt;

    public void Set(bool wanted)
    {
        if (wanted)
        {
            Renew();
        }
        else if (_renewedAt is not null)
        {
            _renewedAt = null;
            delayDeactivation(TimeSpan.Zero);
        }
    }

    private void Renew()
    {
        var now = Environment.TickCount64;
        if (_renewedAt is { } renewedAt && now - renewedAt < RenewalMilliseconds)
        {
            return;
        }

        _renewedAt = now;
        delayDeactivation(IdleTime);
    }
}
