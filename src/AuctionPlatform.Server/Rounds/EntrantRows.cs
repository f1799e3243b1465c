using Marten;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// Who has bid in each round whose bidding has ended. The database reads a round's bids once, when it ends, as the
/// projection skips bids. Until then a list asks the bids' own index. A packed round needs no rows here.
/// </summary>
internal sealed class EntrantRows
{
    public static ReadModelTable Table { get; } =
        new(
            "entrants",
            """
            create table auction.entrants (bidder text collate "C", position bigint, primary key (bidder, position));
            create index entrants_by_round on auction.entrants (position);
            """
        );

    private static readonly string Insert = $"""
        insert into auction.entrants (bidder, position)
        select distinct e.bidder, r.position from auction.rounds r, lateral {EventSql.BidsAndWithdrawals("r.id")} e
        where r.id = any(?) and e.is_bid and e.bidder is not null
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
