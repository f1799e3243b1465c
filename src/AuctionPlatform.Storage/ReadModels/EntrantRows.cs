using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using Marten;

namespace AuctionPlatform.Storage.ReadModels;

/// <summary>
/// Who has bid in each round whose bidding has ended. The database reads a round's bids once, when it ends, so a bid
/// itself costs nothing more. Until then a list asks the bids themselves. A packed round needs no rows here.
/// </summary>
internal sealed class EntrantRows
{
    /// <summary>Whether the event <c>e</c> is a bid in the round <c>r</c>.</summary>
    public const string IsBidInRound = """e.stream_id = 'round/' || r.id collate "default" and e.type = 'round_bid'""";

    /// <summary>
    /// The bidder of the bid <c>e</c>. An id needs no escaping, and an edited one is cut to fit an index.
    /// </summary>
    public static readonly string BidderOfBid =
        $"""left(split_part(split_part(e.data ->> 'entry', '"bidder":"', 2), '"', 1), {Limits.IdCharacters})""";

    private static readonly string Insert = $"""
        insert into auction.entrants (bidder, position)
        select distinct {BidderOfBid}, r.position
        from auction.rounds r join auction.mt_events e on {IsBidInRound} and e.data ->> 'entry' is not null
        where r.id = any(?)
        on conflict do nothing
        """;

    private readonly List<string> _ended = [];

    public void Add(Entry entry)
    {
        if (entry is Closed or Cancelled)
        {
            _ended.Add(entry.Round);
        }
    }

    /// <summary>Call it after the rounds' own rows are queued.</summary>
    public void Queue(IDocumentOperations operations)
    {
        if (_ended.Count > 0)
        {
            operations.QueueSqlCommand(Insert, [_ended.ToArray()]);
        }
    }
}
