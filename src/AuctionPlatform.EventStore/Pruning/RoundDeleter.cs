using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Sealing;
using Npgsql;

namespace AuctionPlatform.EventStore.Pruning;

/// <summary>How far a step took a prune.</summary>
public enum PruneStep
{
    Deleted,

    /// <summary>Another node took this step first.</summary>
    Overtaken,

    NothingLeft,
}

/// <summary>
/// Deletes a prune's rounds, a batch at a time. One commit deletes a batch and stores the sums of its awards, under the
/// fence of the prune's own stream. So whatever is killed, and however many nodes try, each round is counted once.
/// </summary>
public sealed class RoundDeleter(Database database, IEventStore store, StreamSizes sizes)
{
    private const string NextEndings = """
        select index, stream, size, ended_at from auction.ledger
        where index >= $1 and index < $2 and ended_at < $3 and (index >= $4 or ended_at >= $5) order by index limit $6
        """;

    private const string FirstAndLastRows = $"""
        select e.* from unnest($1::varchar[], $2::int[]) as ending (stream, size), lateral (
            select {AllEvents.Columns} from auction.mt_events
            where stream_id = ending.stream and version in (case when ending.stream like 'round/%' then 1 end, ending.size) offset 0) e
        """;

    private const string Delete = """
        with streams as (delete from auction.mt_streams where id = any ($1::varchar[])),
        rounds as (delete from auction.mt_events where stream_id = any ($1::varchar[]) returning seq_id),
        draws as (
            delete from auction.mt_events where seq_id = any (array (
                select (select seq_id from auction.mt_events where stream_id = batch.stream and version = batch.version)
                from unnest($2::varchar[], $3::int[]) as batch (stream, version)))
            returning seq_id)
        select coalesce(min(seq_id), 0), coalesce(max(seq_id), 0) from (table rounds union all table draws) deleted
        """;

    private const int BatchEntries = 75_000;

    // A row may hold one draw or some hundreds, which the ledger's columns do not tell.
    private const int EntriesOfDraws = 128;

    /// <summary>The most rounds in one commit.</summary>
    internal int BatchRounds { get; set; } = 5_000;

    public async Task<long> CountDeletedAsync(BegunPrune prune) => (await ProgressAsync(prune)).Last?.RoundsSoFar ?? 0;

    /// <exception cref="DamagedStreamException">A round is not as it was archived, so its sums cannot be kept.</exception>
    public async Task<PruneStep> DeleteSomeAsync(BegunPrune prune, CancellationToken cancel)
    {
        var progress = await ProgressAsync(prune);
        await using var connection = await database.Source.OpenConnectionAsync(cancel);
        var endings = await NextEndingsAsync(connection, prune, progress.Last?.NextLeaf ?? 0);
        if (endings.Count == 0)
        {
            return PruneStep.NothingLeft;
        }

        var kept = await ReadAsync(connection, endings, cancel);
        if (kept.Missing is { } missing)
        {
            // The pool is small, and the next query takes a connection of its own.
            await connection.CloseAsync();
            var isOvertaken = (await ProgressAsync(prune)).Chain.Size > progress.Chain.Size;
            return isOvertaken
                ? PruneStep.Overtaken
                : throw new DamagedStreamException($"the ending of {missing} is missing");
        }

        await using var transaction = await connection.BeginTransactionAsync(cancel);
        await connection.ExecuteAsync(ReadModelRebuild.TakeLockInTransaction);
        string[] rounds = [.. endings.Where(ending => !ending.IsOfDraws).Select(ending => Streams.IdOf(ending.Stream))];
        var (first, last) = await DeleteAsync(connection, rounds, endings.FindAll(ending => ending.IsOfDraws));
        var batch = new PrunedBatch
        {
            NextLeaf = endings[^1].Index + 1,
            RoundsSoFar = (progress.Last?.RoundsSoFar ?? 0) + rounds.Length + kept.Days.Sum(day => day.Draws),
            Rounds = rounds,
            Published = kept.Published,
            Draws = kept.Days,
            Sums = kept.Sums.All,
            Extent = new(first, last, endings.Min(ending => ending.At), endings.Max(ending => ending.At)),
        };

        var write = new StreamWrite(StreamOf(prune), progress.Chain.Size);
        write.Events.Add(progress.Chain.Extend(batch.Seal(database.Key, write.Stream, write.ExpectedSize)));
        var fate = await PostgresEventStore.CommitWithAsync(transaction, database.Key, write);
        return fate == Commit.Stored ? PruneStep.Deleted : PruneStep.Overtaken;
    }

    /// <summary>Lets PostgreSQL write over the deleted rows at once. Truncating would take a lock that commits wait for.</summary>
    public async Task FreeSpaceAsync(CancellationToken cancel)
    {
        string[] tables = ["auction.mt_events", "auction.mt_streams", .. database.Features.ReadModelNames];
        await using var connection = await database.Source.OpenConnectionAsync(cancel);
        await using var vacuum = connection.Command(
            $"vacuum (analyze, skip_locked, truncate false) {string.Join(", ", tables)}"
        );
        vacuum.CommandTimeout = 0;
        await vacuum.ExecuteNonQueryAsync(cancel);
    }

    private static string StreamOf(BegunPrune prune) => FormattableString.Invariant($"pruned/{prune.Number}");

    private static async Task<(long First, long Last)> DeleteAsync(
        NpgsqlConnection connection,
        string[] rounds,
        List<Ending> draws
    )
    {
        string[] streams = [.. rounds.Select(Streams.OfRound), .. rounds.Select(Streams.OfAnswers)];
        await using var delete = connection.Command(
            Delete,
            streams,
            draws.Select(batch => batch.Stream).ToArray(),
            draws.Select(batch => batch.Size).ToArray()
        );
        delete.CommandTimeout = 0;
        return (await delete.ListAsync(row => (row.GetInt64(0), row.GetInt64(1)))).Single();
    }

    private async Task<Progress> ProgressAsync(BegunPrune prune)
    {
        var stream = StreamOf(prune);
        var size = (int)(await sizes.OfAsync([stream])).GetValueOrDefault(stream);
        if (size == 0)
        {
            return new(new(database.Key, stream), null);
        }

        return await store.ReadAsync(stream, size - 1, 1) is [{ Tag.Length: TagChain.TagBytes } last]
            ? new(new(database.Key, stream, size, last.Tag), PrunedBatch.Open(database.Key, stream, size - 1, last))
            : throw new DamagedStreamException($"entry {size - 1} of {stream} is missing");
    }

    private async Task<List<Ending>> NextEndingsAsync(NpgsqlConnection connection, BegunPrune begun, long firstLeaf)
    {
        var (prune, earlier) = (begun.Prune, begun.Earlier);
        await using var command = connection.Command(
            NextEndings,
            firstLeaf,
            prune.Leaves,
            prune.Before,
            earlier?.Leaves ?? 0,
            earlier?.Before ?? DateTimeOffset.MinValue,
            BatchRounds
        );

        // The first batch passes over all that was pruned before.
        command.CommandTimeout = 0;
        var endings = await command.ListAsync(row => new Ending(
            row.GetInt64(0),
            row.GetString(1),
            row.GetInt32(2),
            row.GetFieldValue<DateTimeOffset>(3)
        ));

        List<Ending> batch = [];
        var entries = 0L;
        foreach (var ending in endings.TakeWhile(_ => entries < BatchEntries))
        {
            batch.Add(ending);
            entries += ending.IsOfDraws ? EntriesOfDraws : ending.Size;
        }

        return batch;
    }

    // A round's first and last rows may be megabytes each, so none is kept.
    private async Task<Remains> ReadAsync(NpgsqlConnection connection, List<Ending> endings, CancellationToken cancel)
    {
        var kept = new Remains(database.Key, endings);
        await using var command = connection.Command(
            FirstAndLastRows,
            endings.Select(ending => ending.Stream).ToArray(),
            endings.Select(ending => ending.Size).ToArray()
        );
        await using var reader = await command.ExecuteReaderAsync(cancel);
        while (await reader.ReadAsync(cancel))
        {
            kept.Take(AllEvents.ReadRow(reader));
        }

        return kept;
    }

    private sealed record Progress(TagChain Chain, PrunedBatch? Last);
}
