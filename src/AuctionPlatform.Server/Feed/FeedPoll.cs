using System.Diagnostics;

namespace AuctionPlatform.Server.Feed;

/// <summary>
/// The newest part of the feed: every item after <paramref name="Start"/>, up to <paramref name="End"/>.
/// </summary>
internal sealed record FeedWindow(long Start, long End, IReadOnlyList<(FeedItem Item, bool IsForAll)> Items)
{
    /// <summary>
    /// The items after a position, or null if only the database can say which of them the viewer sees.
    /// </summary>
    public List<FeedItem>? After(long position, string? viewer)
    {
        if (position >= End)
        {
            return [];
        }

        var later = Items.Where(line => line.Item.Id > position).ToList();
        var mayHideSome = viewer is not null && later.Exists(line => !line.IsForAll);
        if (position < Start || mayHideSome)
        {
            return null;
        }

        return later.ConvertAll(line => line.Item);
    }
}

/// <summary>One poll of the database for all of a node's feeds. It runs only while a feed waits for it.</summary>
internal sealed class FeedPoll(FeedQueries queries)
{
    // No roster can name it, as it is no valid id.
    private const string Stranger = "/";

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan WindowLifetime = TimeSpan.FromSeconds(5);

    private readonly Lock _lock = new();
    private Task<FeedWindow>? _poll;
    private FeedWindow? _window;
    private long _polledAt;

    /// <summary>The window after the next poll.</summary>
    public Task<FeedWindow> NextAsync()
    {
        lock (_lock)
        {
            if (_poll is null or { IsCompleted: true })
            {
                _poll = Task.Run(PollAsync);
            }

            return _poll;
        }
    }

    private async Task<FeedWindow> PollAsync()
    {
        await Task.Delay(Interval);
        var isRecent = _window is not null && Stopwatch.GetElapsedTime(_polledAt) < WindowLifetime;
        _window = isRecent ? await AdvanceAsync(_window!) : await StartAfreshAsync();
        _polledAt = Stopwatch.GetTimestamp();
        return _window;
    }

    private async Task<FeedWindow> StartAfreshAsync()
    {
        var last = await queries.EndAsync();
        return new(last, last, []);
    }

    private async Task<FeedWindow> AdvanceAsync(FeedWindow window)
    {
        var (fresh, next) = await queries.AfterAsync(null, window.End, ApiLimits.PageItems);
        if (fresh.Count == 0)
        {
            return window;
        }

        // More came than a window holds, so every feed must read for itself.
        if (fresh.Count == ApiLimits.PageItems)
        {
            return await StartAfreshAsync();
        }

        var forAll = (await queries.AfterAsync(Stranger, window.End, fresh.Count))
            .Items.Select(item => item.Id)
            .ToHashSet();
        var items = window
            .Items.Concat(fresh.Select(item => (Item: item, IsForAll: forAll.Contains(item.Id))))
            .ToList();
        var dropped = items.Count - ApiLimits.PageItems;
        return dropped > 0 ? new(items[dropped - 1].Item.Id, next, items[dropped..]) : new(window.Start, next, items);
    }
}
