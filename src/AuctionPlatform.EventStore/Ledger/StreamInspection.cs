using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Instant;
using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Ledger;

/// <summary>
/// Holds the streams that a stretch of the ledger names against what is stored. A round's rows are only counted, as
/// there are so many; those of accounts and of trustees' answers are read, since no bundle vouches for them.
/// </summary>
internal sealed class StreamInspection(Database database)
{
    // A pruned round has nothing left to check.
    private const string InStretch = $"""
        (with {PruneHorizon.WithLatest}
         select stream collate "default" as stream, max(size) as size from auction.ledger leaf
         where index >= $1 and index < $2 and stream <> 'log/key' and not {PruneHorizon.CoversLeaf}
           and (stream not like 'round/%' or not exists (
             select from prune, auction.ledger ending
             where ending.stream = leaf.stream and ending.index < prune.leaves and ending.ended_at < prune.before offset 0))
         group by 1) l
        """;

    private const string ShortStreams = $"""
        select stream, size from {InStretch}
        where (select true from auction.mt_events e where e.stream_id = l.stream and e.version = l.size) is null
        order by stream
        """;

    // A packed round has two rows for all its entries.
    private const string RoundsWithHoles = $"""
        select stream from {InStretch}
        where stream like 'round/%'
          and (select type from auction.mt_events where stream_id = l.stream and version = 1)
            is distinct from '{RoundPacked.Name}'
          and (select count(*) from auction.mt_events where stream_id = l.stream)
            < greatest(l.size, (select version from auction.mt_streams where id = l.stream))
        order by stream
        """;

    private const string UnlistedRounds = $"""
        select stream from {InStretch}
        where stream like 'round/%'
          and (select true from auction.rounds where id = substr(l.stream, 7) collate "C") is null
          and (select seq_id from auction.mt_events where stream_id = l.stream and version = 1)
            <= (select last_seq_id from auction.mt_event_progression where name = '{ReadModelProjection.Shard}')
        order by stream
        """;

    // An opening by trustees is among a round's last three entries, and rests on their answers.
    private const string StreamsToRead = $"""
        select stream, size::bigint from {InStretch} where stream not like 'round/%' and not {LongStreamInspection.IsLong}
        union all
        select 'answers/' || substr(stream, 7),
          greatest(1, (select version from auction.mt_streams where id = 'answers/' || substr(l.stream, 7)))
        from {InStretch}
        where stream like 'round/%' and (
          exists (select from auction.mt_events
            where stream_id = l.stream and version between l.size - 2 and l.size and type = 'round_unsealed')
          or exists (select from auction.duties where round = substr(l.stream, 7) collate "C" and stage = 'released'))
        """;

    /// <summary>The first fault of each stream that the leaves from <paramref name="first"/> on name.</summary>
    public async Task<IEnumerable<LedgerFault>> RunAsync(long first, long end)
    {
        var source = database.Source;
        var cut = await source.ListAsync(ShortStreams, [first, end], row => Short(row.GetString(0), row.GetInt32(1)));
        var holed = await source.ListAsync(RoundsWithHoles, [first, end], row => new LedgerFault(
            row.GetString(0),
            "One of its entries is missing from the database."
        ));
        var unlisted = await source.ListAsync(UnlistedRounds, [first, end], row => new LedgerFault(
            row.GetString(0),
            "It is missing from the list of rounds. `auction rebuild` mends that."
        ));
        var ofLong = await LongStreamInspection.RunAsync(database, first, end);
        LedgerFault[] faults = [.. cut, .. holed, .. unlisted, .. ofLong, .. await CheckTagsAsync(first, end)];
        return faults.DistinctBy(fault => fault.Subject);
    }

    private static LedgerFault Short(string stream, int size) =>
        size == 0
            ? new(stream, "It was already damaged when the ledger began.")
            : new(stream, $"The ledger has its entry {size - 1}, and the database does not.");

    private async Task<IEnumerable<LedgerFault>> CheckTagsAsync(long first, long end)
    {
        var streams = await database.Source.ListAsync(StreamsToRead, [first, end], row =>
            (Name: row.GetString(0), LeastSize: row.GetInt64(1))
        );
        var rows = await AllEvents.OfStreamsAsync(database.Source, [.. streams.Select(stream => stream.Name)]);
        var rowsOf = rows.ToLookup(row => row.Stream);
        return streams
            .Select(stream => FaultOf(stream.Name, stream.LeastSize, rowsOf[stream.Name]))
            .OfType<LedgerFault>();
    }

    private LedgerFault? FaultOf(string stream, long leastSize, IEnumerable<EventRow> rows)
    {
        var chain = new TagChain(database.Key, stream);
        var isWhole = rows.All(row => row.Version == chain.Size + 1 && chain.TryAccept(row.Stored));
        if (isWhole && chain.Size >= leastSize)
        {
            return null;
        }

        return stream.StartsWith("answers/", StringComparison.Ordinal)
            ? new(
                Streams.OfRound(Streams.IdOf(stream)),
                "Its trustees' answers were deleted or changed in the database."
            )
            : new(stream, $"Its entry {chain.Size} is not the one that was written.");
    }
}
