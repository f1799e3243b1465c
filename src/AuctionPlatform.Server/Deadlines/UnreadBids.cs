namespace AuctionPlatform.Server.Deadlines;

/// <summary>
/// Estimates up to when a node has read the requests that came, as it cannot know of a bid that it has not read.
/// It is used under the intake's lock.
/// </summary>
internal sealed class UnreadBids
{
    // A bid that lay unread for longer shows that the node is behind. One that lay far longer was held up by its sender.
    private static readonly TimeSpan Promptly = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan FurthestBehind = TimeSpan.FromSeconds(10);

    // Connections are not read in order, so one old bid speaks for this long.
    private static readonly TimeSpan Doubt = TimeSpan.FromMilliseconds(500);

    // Later findings with later arrivals, so the first is the oldest of those that still count.
    private readonly LinkedList<(DateTimeOffset FoundAt, DateTimeOffset CameAt)> _old = new();

    /// <summary>When a probe set out that has since passed the thread pool's queue as often as a request does.</summary>
    public DateTimeOffset ProbedAt { get; set; }

    public void NoteRead(DateTimeOffset now, TimeSpan unreadFor)
    {
        if (unreadFor < Promptly || unreadFor > FurthestBehind)
        {
            return;
        }

        var cameAt = now - unreadFor;
        while (_old.Last?.Value.CameAt >= cameAt)
        {
            _old.RemoveLast();
        }

        _old.AddLast((now, cameAt));
    }

    public DateTimeOffset SeenUntil(DateTimeOffset now)
    {
        while (now - _old.First?.Value.FoundAt > Doubt)
        {
            _old.RemoveFirst();
        }

        var probed = ThreadPool.PendingWorkItemCount > 0 ? ProbedAt : now;
        var beforeOldest = _old.First?.Value.CameAt - Doubt;
        return beforeOldest < probed ? beforeOldest.Value : probed;
    }
}
