using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.Feed;

/// <summary>What a page of events adds to the feed.</summary>
internal sealed class FeedRows
{
    public static ReadModelTable Table { get; } =
        new(
            "feed",
            """
            create table auction.feed (position bigint primary key, type text not null, round text collate "C" not null, at timestamptz not null);
            create index creations_by_time on auction.feed (at) include (position) where type = 'round.created';
            """
        );

    private readonly List<(long Position, string Type, Entry Entry)> _feed = [];

    /// <summary>Gives the entry its item in the feed, if its type has one.</summary>
    public void Add(long position, Entry entry)
    {
        if (EntryTypes.Of(entry).FeedType is { } feedType)
        {
            _feed.Add((position, feedType, entry));
        }
    }

    public void Queue(IDocumentOperations operations) =>
        Rows.Of(_feed)
            .Column("position", item => item.Position)
            .Column("type", item => item.Type)
            .Column("round", item => item.Entry.Round)
            .Column("at", item => item.Entry.At.ToUniversalTime())
            .QueueInsert(operations, "auction.feed");
}
