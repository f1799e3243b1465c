using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.Pruning;

/// <summary>
/// Takes pruned rounds out of the read models, and puts the sums of their awards in. A rebuild never sees those rounds
/// and finds nothing to take out, so it comes to the same rows. Queue it after all else of its page.
/// </summary>
internal sealed class PrunedRows
{
    // Only the round list is indexed by id. The other rows lie within the batch's extent.
    private const string DeleteRounds = """
        with gone as (delete from auction.rounds where id = any(?) returning position),
        uninvited as (delete from auction.guests where position = any(array(select position from gone)))
        delete from auction.entrants where position = any(array(select position from gone))
        """;

    private const string DeleteDuties = "delete from auction.duties where round = any(?)";
    private const string DeleteFeed = "delete from auction.feed where position between ? and ? and round = any(?)";
    private const string DeleteNotices =
        "delete from auction.notices where position between ? and ? and stream = any(?)";

    private const string DeleteActivity =
        "delete from auction.activity where position between ? and ? and starts_with(action, 'round.') and subject = any(?)";

    private const string DeleteAwards =
        "delete from auction.awards where settled_at between ? and ? and round = any(?)";

    private readonly List<PrunedBatch> _batches = [];

    public void Add(PrunedBatch batch) => _batches.Add(batch);

    public void Queue(IDocumentOperations operations, bool withTotals)
    {
        foreach (var batch in _batches)
        {
            QueueDeletes(operations, batch, withTotals);
            QueueSums(operations, batch.Sums, withTotals);
        }
    }

    private static void QueueDeletes(IDocumentOperations operations, PrunedBatch batch, bool withTotals)
    {
        string[] rounds = [.. batch.Rounds];
        var (first, last, firstEnding, lastEnding) = batch.Extent;
        operations.QueueSqlCommand(DeleteRounds, [rounds]);
        operations.QueueSqlCommand(DeleteDuties, [rounds]);
        operations.QueueSqlCommand(DeleteFeed, first, last, rounds);
        operations.QueueSqlCommand(DeleteActivity, first, last, rounds);
        operations.QueueSqlCommand(DeleteNotices, first, last, Array.ConvertAll(rounds, Streams.OfRound));
        operations.QueueSqlCommand(
            withTotals ? RunningTotals.SubtractDeleted(DeleteAwards, RunningTotals.OfAwards) : DeleteAwards,
            firstEnding,
            lastEnding,
            rounds
        );
    }

    // A sum has no round, and its goods are unknown unless there were none.
    private static void QueueSums(IDocumentOperations operations, IReadOnlyList<AwardSum> sums, bool withTotals)
    {
        var rows = Rows.Of(sums)
            .Column("bidder", sum => sum.Kind.Bidder)
            .Column("position", sum => sum.Position)
            .Column("round", _ => "")
            .Column("settled_at", sum => sum.At)
            .Column("rank", sum => sum.Rank)
            .Column("goods", sum => sum.Kind.HasGoods ? "null" : "[]")
            .Column("weight", _ => "0")
            .Column("amount", _ => "0")
            .Column("payment", sum => sum.Payment.ToString())
            .Column("charge", sum => sum.Charge)
            .Column("currency", sum => sum.Kind.Currency)
            .Column("direction", sum => (int)sum.Kind.Direction)
            .Column("by_delivery", sum => sum.Kind.IsByDelivery)
            .Column("pruned", sum => sum.Count);
        var insert = rows.InsertInto("auction.awards");
        rows.Queue(operations, withTotals ? RunningTotals.AddInserted(insert, RunningTotals.OfAwards) : insert);
    }
}
