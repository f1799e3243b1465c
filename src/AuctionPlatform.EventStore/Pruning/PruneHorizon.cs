using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.EventStore.Pruning;

/// <summary>
/// Tells a pruned round from a damaged one, by the prunes' leaves. Those rows have no tags, so this only chooses a
/// refusal: an audit makes up its own mind.
/// </summary>
public sealed class PruneHorizon(Database database)
{
    /// <summary>Each prune's <c>size</c>, <c>before</c>, <c>leaves</c> and <c>archive</c>.</summary>
    internal const string Prunes = $"""
        (select size, (prune ->> 'before')::timestamptz as before, (prune ->> 'leaves')::bigint as leaves, prune ->> 'archive' as archive
         from auction.ledger, lateral (select entry::json -> 'prune' as prune) leaf where stream = '{Prune.LogName}')
        """;

    private const string Latest = $"select size, before from {Prunes} prunes order by size desc limit 1";

    private const string ArchiveOfRound = $"""
        select archive from {Prunes} prunes, auction.ledger ending
        where ending.stream = $1 and ending.index < leaves and ending.ended_at < before order by prunes.size limit 1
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
    public async Task<string?> ArchiveOfAsync(string stream) =>
        (await database.Source.ListAsync(ArchiveOfRound, [stream], row => row.GetString(0))).SingleOrDefault();

    private sealed record Mark(int Size, DateTimeOffset Before);
}
