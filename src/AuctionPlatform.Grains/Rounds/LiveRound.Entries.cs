using System.Globalization;
using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;

namespace AuctionPlatform.Grains.Rounds;

// This part reads entries back. Memory holds only their hashes, which check the text that the database gives.
internal sealed partial class LiveRound
{
    public async Task<Result<Page<LoggedEntry>>> EntriesAsync(int first, int limit)
    {
        var found = await RunAsync<Extent>(null, session => new Extent(session, session.State.Size));
        if (found.Refused)
        {
            return found.Refusal;
        }

        var (session, size) = found.Value;
        var rows = await ReadBackAsync(session, first, Math.Clamp(size - first, 0, limit));
        return rows.Map(read => PageOf(read, first, size));
    }

    private static Page<LoggedEntry> PageOf(IReadOnlyList<StoredEvent> rows, int first, int size)
    {
        List<LoggedEntry> items = [];
        var bytes = 0L;
        foreach (var stored in rows)
        {
            bytes += stored.Entry.Length;
            if (bytes > Capacity.PageBytes && items.Count > 0)
            {
                break;
            }

            items.Add(new(first + items.Count, Encoding.UTF8.GetString(stored.Entry)));
        }

        var hasMore = first + items.Count < size;
        return new(items, hasMore ? items[^1].Index.ToString(CultureInfo.InvariantCulture) : null);
    }

    private async Task<Result<IReadOnlyList<StoredEvent>>> ReadBackAsync(RoundSession session, int first, int count)
    {
        try
        {
            var rows = count == 0 ? [] : await services.Store.ReadAsync(session.Appender.Stream, first, count);
            session.CheckRows(rows, first, count);
            return new(rows);
        }
        catch (Exception failure) when (services.Archive.Explain(id, failure) is { } refusal)
        {
            return refusal;
        }
    }

    /// <summary>How many entries of a session's log are committed.</summary>
    private sealed record Extent(RoundSession Session, int Size);
}
