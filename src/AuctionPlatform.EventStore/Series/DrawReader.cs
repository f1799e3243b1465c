using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Series;

/// <summary>One draw in its batch.</summary>
public sealed record FoundDraw(StoredDraws Stored, int Place)
{
    public DrawBatch Batch => Stored.Batch;

    public DrawEntry Entry => field ??= Stored.Lines.EntryAt(Place);

    public DrawFigures Figures => field ??= Stored.Lines.FiguresAt(Place);
}

/// <summary>Finds draws by their ids, and reads their batches.</summary>
public sealed class DrawReader(Database database, PruneHorizon prunes)
{
    // A page ends once its rows are this large. Opened, they are about five times as large.
    private const int PageBytes = 512 * 1024;

    // A report of clicks may name a thousand batches, which together would fill the memory.
    private const int BatchesAtOnce = 32;

    private const string OwnIds = """
        select id, type, (-version - 1)::int from auction.mt_streams where id = any ($1::varchar[]) and version < 0
        """;

    // A batch that was never stored gives no row, and one that has gone gives a row with no data.
    private const string Batches = """
        select asked.stream, asked.version, e.type, e.data
        from unnest($1::varchar[], $2::bigint[]) as asked (stream, version)
        left join lateral (
            select type, data from auction.mt_events
            where stream_id = asked.stream and version = asked.version offset 0) e on true
        where asked.version <= (select version from auction.mt_streams where id = asked.stream)
        """;

    private const string FirstStored = "select (min(version) - 1)::int from auction.mt_events where stream_id = $1";

    private const string Taken = $"select name from unnest($1::varchar[]) name where {SeriesAppend.IsTaken}";

    /// <summary>How many batches a series has ever stored.</summary>
    public Task<int> CountAsync(string series) => StreamOf(series).SizeAsync();

    /// <summary>The draws among these rounds. Each holds its whole batch, so keep only what you need of it.</summary>
    /// <exception cref="DamagedStreamException">A batch is missing or was changed.</exception>
    public async IAsyncEnumerable<(string Round, FoundDraw Draw)> FindAsync(IEnumerable<string> rounds)
    {
        var roundsOf = (await LocateAsync(rounds)).ToLookup(round => round.Value, round => round.Key);
        foreach (var wanted in roundsOf.Select(batch => batch.Key).Chunk(BatchesAtOnce))
        {
            foreach (var (batch, stored) in await ReadAsync(wanted))
            {
                foreach (var round in roundsOf[batch])
                {
                    if (stored.PlaceOf(round) is >= 0 and var place)
                    {
                        yield return (round, new(stored, place));
                    }
                }
            }
        }
    }

    /// <summary>The hash of the archive that holds a draw, or null if it is not a pruned one.</summary>
    public async Task<string?> ArchiveOfAsync(string round) =>
        (await LocateAsync([round])).TryGetValue(round, out var at)
            ? await prunes.ArchiveOfDrawsAsync(at.Series, at.Batch)
            : null;

    /// <summary>The batches from an index on that are not pruned, as many as make a page, and the last if more follow.</summary>
    /// <exception cref="DamagedStreamException">One is missing or was changed.</exception>
    public async Task<(List<StoredDraws> Batches, int? Last)> PageAsync(string series, int first, int limit)
    {
        var count = await CountAsync(series);
        first = await SkipPrunedAsync(series, first, count);
        if (first >= count)
        {
            return ([], null);
        }

        var end = await StreamOf(series).PageEndAsync(first, Math.Min(limit, count - first), PageBytes);
        var batches = await ReadAsync([.. Enumerable.Range(first, end - first).Select(index => (series, index))]);
        return ([.. batches.Values.OrderBy(stored => stored.Batch.Index)], end < count ? end - 1 : null);
    }

    /// <summary>Those of these batches that were ever stored, and are not pruned.</summary>
    /// <exception cref="DamagedStreamException">One is missing or was changed.</exception>
    public async Task<Dictionary<(string Series, int Batch), StoredDraws>> ReadAsync(
        (string Series, int Batch)[] wanted
    )
    {
        Dictionary<(string, int), StoredDraws> batches = [];
        foreach (var own in (await RowsAsync(wanted)).GroupBy(row => row.Stream))
        {
            using var cipher = new StreamCipher(database.Key, own.Key);
            foreach (var (_, index, stored) in own)
            {
                if (stored is null && await prunes.ArchiveOfDrawsAsync(Streams.IdOf(own.Key), index) is not null)
                {
                    continue;
                }

                var row = stored ?? throw new DamagedStreamException($"batch {index} of its draws is missing");
                batches[(Streams.IdOf(own.Key), index)] = StoredDraws.Open(cipher, index, row);
            }
        }

        return batches;
    }

    /// <summary>Those of these ids that a round or a draw has, or had.</summary>
    public Task<List<string>> TakenAsync(IEnumerable<string> rounds) =>
        database.Source.ListAsync(Taken, [rounds.Select(Streams.OfRound).ToArray()], row =>
            Streams.IdOf(row.GetString(0))
        );

    /// <summary>The time of a batch, or null if its row has gone.</summary>
    internal async Task<DateTimeOffset?> TimeOfAsync(string series, int batch)
    {
        using var cipher = new StreamCipher(database.Key, Streams.OfDraws(series));
        return await RowsAsync([(series, batch)]) is [(_, _, { } stored)]
            ? StoredDraws.Open(cipher, batch, stored).Batch.At
            : null;
    }

    private async Task<List<(string Stream, int Index, StoredEvent? Stored)>> RowsAsync(
        (string Series, int Batch)[] wanted
    ) =>
        wanted.Length == 0
            ? []
            : await database.Source.ListAsync(
                Batches,
                [
                    Array.ConvertAll(wanted, at => Streams.OfDraws(at.Series)),
                    Array.ConvertAll(wanted, at => at.Batch + 1L),
                ],
                row =>
                    (
                        row.GetString(0),
                        (int)row.GetInt64(1) - 1,
                        row.IsDBNull(2) ? null : AllEvents.Read(row.GetString(2), row.GetFieldValue<byte[]>(3))
                    )
            );

    // A series' draws are pruned oldest first.
    private async Task<int> SkipPrunedAsync(string series, int first, int count)
    {
        var stored = await database.Source.ListAsync(FirstStored, [Streams.OfDraws(series)], row =>
            row.GetFieldValue<int?>(0)
        );
        var oldest = stored.Single() ?? count;
        return first < oldest && await prunes.ArchiveOfDrawsAsync(series, oldest - 1) is not null ? oldest : first;
    }

    private LongStream StreamOf(string series) => new(database, Streams.OfDraws(series));

    private async Task<Dictionary<string, (string Series, int Batch)>> LocateAsync(IEnumerable<string> rounds)
    {
        Dictionary<string, (string, int)> places = [];
        List<string> own = [];
        foreach (var round in rounds)
        {
            if (SeriesIds.BatchOf(round) is { } named)
            {
                places[round] = named;
            }
            else
            {
                own.Add(Streams.OfRound(round));
            }
        }

        if (own.Count > 0)
        {
            var rows = await database.Source.ListAsync(OwnIds, [own.ToArray()], row =>
                (Name: row.GetString(0), Stream: row.TextOrNull(1) ?? "", Batch: row.GetInt32(2))
            );
            rows.ForEach(row => places[Streams.IdOf(row.Name)] = (Streams.IdOf(row.Stream), row.Batch));
        }

        return places;
    }
}
