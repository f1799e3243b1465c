using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Events;

namespace AuctionPlatform.EventStore.Pruning;

/// <summary>
/// Tells a pruned round from a damaged one, by the prunes' leaves. Those rows have no tags, so this only chooses a
/// refusal: an audit makes up its own mind.
/// </summary>
public sealed class PruneHorizon(Database database)
{
    /// <summary>Each prune's <c>size</c>, <c>before</c>, <c>leaves</c> and <c>archive</c>.</summary>
    private const string Prunes = $"""
        (select size, (prune ->> 'before')::timestamptz as before, (prune ->> 'leaves')::bigint as leaves, prune ->> 'archive' as archive
         from auction.ledger, lateral (select entry::json -> 'prune' as prune) leaf where stream = '{Prune.LogName}')
        """;

    /// <summary>Whether <see cref="WithLatest"/> covers the row <c>leaf</c> of the ledger.</summary>
    internal const string CoversLeaf =
        "exists (select from prune where leaf.index < prune.leaves and leaf.ended_at < prune.before)";

    /// <summary>A step for <c>with</c>: the latest of them, as <c>prune</c>.</summary>
    internal const string WithLatest =
        $"prune as materialized (select * from {Prunes} prunes order by size desc limit 1)";

    private const string Latest = $"with {WithLatest} select size, before from prune";

    private const string ArchiveOfEnding = $"""
        select archive from {Prunes} prunes, auction.ledger ending
        where ending.stream = $1 and ending.size between $2 and $3
          and ending.index < leaves and ending.ended_at < before order by prunes.size limit 1
        """;

    private volatile Mark _latest = new(0, DateTimeOffset.MinValue);

    /// <summary>It grows with each prune, from 0.</summary>
    public int Version => _latest.Size;

    /// <summary>Whether a round that ended then may be pruned, as of the last refresh. It asks no database.</summary>
    public bool MayCover(DateTimeOffset endedAt) => endedAt < _latest.Before;

    public async Task RefreshAsync()
    {
        var marks = await database.Source.ListAsync(Latest, [], row => new Mark(
            row.GetInt32(0),
            row.GetFieldValue<DateTimeOffset>(1)
        ));
        if (marks is [var mark] && mark.Size > _latest.Size)
        {
            _latest = mark;
        }
    }

    /// <summary>The hash of the archive that holds a round, or null if it is not pruned.</summary>
    public Task<string?> ArchiveOfRoundAsync(string id) => ArchiveOfAsync(Streams.OfRound(id), 0, int.MaxValue);

    /// <summary>The same for a batch of draws.</summary>
    public Task<string?> ArchiveOfDrawsAsync(string series, int batch) =>
        ArchiveOfAsync(Streams.OfDraws(series), batch + 1, batch + 1);

    private async Task<string?> ArchiveOfAsync(string stream, int leastSize, int mostSize) =>
        (
            await database.Source.ListAsync(ArchiveOfEnding, [stream, leastSize, mostSize], row => row.GetString(0))
        ).SingleOrDefault();

    private sealed record Mark(int Size, DateTimeOffset Before);
}
