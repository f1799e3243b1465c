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

    private const string DeleteOpenings = "delete from auction.series_rounds where round = any(?)";
    private const string OfDraws = "auction.series_rounds where series = ? and position between ? and ? and batch <= ?";

    private const string DeleteDrawAwards =
        $"delete from auction.draw_awards where at between ? and ? and pruned is null and position = any(array(select position from {OfDraws}))";

    private const string DeleteDraws = $"""
        with gone as (delete from {OfDraws} returning series, day, count, revenue)
        update auction.series_days d set draws = d.draws - taken.draws, billed = d.billed - taken.billed
        from (select series, day, sum(count) as draws, sum(revenue) as billed from gone group by series, day) taken
        where d.series = taken.series and d.day = taken.day
        """;

    private readonly List<PrunedBatch> _batches = [];

    public void Add(PrunedBatch batch) => _batches.Add(batch);

    public void Queue(IDocumentOperations operations, bool withTotals)
    {
        foreach (var batch in _batches)
        {
            QueueDeletes(operations, batch, withTotals);
            QueueDeletesOfDraws(operations, batch, withTotals);
            QueueSums(operations, batch.Sums.Where(sum => !sum.Kind.IsOfDraws), withTotals);
            QueueSumsOfDraws(operations, batch.Sums.Where(sum => sum.Kind.IsOfDraws), withTotals);
        }
    }

    private static void QueueDeletes(IDocumentOperations operations, PrunedBatch batch, bool withTotals)
    {
        string[] rounds = [.. batch.Rounds];
        var (first, last, firstEnding, lastEnding) = batch.Extent;
        operations.QueueSqlCommand(DeleteRounds, [rounds]);
        operations.QueueSqlCommand(DeleteDuties, [rounds]);
        operations.QueueSqlCommand(DeleteOpenings, [rounds]);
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

    private static void QueueDeletesOfDraws(IDocumentOperations operations, PrunedBatch batch, bool withTotals)
    {
        var (first, last, firstEnding, lastEnding) = batch.Extent;
        var deleteAwards = withTotals
            ? RunningTotals.SubtractDeleted(DeleteDrawAwards, RunningTotals.OfLines)
            : DeleteDrawAwards;
        foreach (var series in batch.Draws.GroupBy(day => day.Series, day => day.LastBatch))
        {
            object[] ofDraws = [series.Key, first, last, series.Max()];
            operations.QueueSqlCommand(deleteAwards, [firstEnding, lastEnding, .. ofDraws]);
            operations.QueueSqlCommand(DeleteDraws, ofDraws);
        }
    }

    private static void QueueSumsOfDraws(IDocumentOperations operations, IEnumerable<AwardSum> sums, bool withTotals)
    {
        var rows = RowsOf(sums).Column("at", sum => sum.At.ToUniversalTime()).Column("amount", sum => sum.Charge);
        var insert = rows.InsertInto("auction.draw_awards");
        rows.Queue(operations, withTotals ? RunningTotals.AddInserted(insert, RunningTotals.OfLines) : insert);
    }

    private static Rows<AwardSum> RowsOf(IEnumerable<AwardSum> sums) =>
        Rows.Of(sums)
            .Column("bidder", sum => sum.Kind.Bidder)
            .Column("position", sum => sum.Position)
            .Column("rank", sum => sum.Rank)
            .Column("round", _ => "")
            .Column("weight", _ => "0")
            .Column("currency", sum => sum.Kind.Currency)
            .Column("direction", sum => (int)sum.Kind.Direction)
            .Column("pruned", sum => sum.Count);

    // A sum has no round, and its goods are unknown unless there were none.
    private static void QueueSums(IDocumentOperations operations, IEnumerable<AwardSum> sums, bool withTotals)
    {
        var rows = RowsOf(sums)
            .Column("settled_at", sum => sum.At)
            .Column("goods", sum => sum.Kind.HasGoods ? "null" : "[]")
            .Column("amount", _ => "0")
            .Column("payment", sum => sum.Payment.ToString())
            .Column("charge", sum => sum.Charge)
            .Column("by_delivery", sum => sum.Kind.IsByDelivery);
        var insert = rows.InsertInto("auction.awards");
        rows.Queue(operations, withTotals ? RunningTotals.AddInserted(insert, RunningTotals.OfAwards) : insert);
    }
}
