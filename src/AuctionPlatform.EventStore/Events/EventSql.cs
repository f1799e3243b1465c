using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Events;

/// <summary>
/// Subqueries on the events, for read models that skip bids and must sometimes look at them.
/// A <c>round</c> is an SQL expression for a round's id.
/// </summary>
public static class EventSql
{
    /// <summary>The position of the last event, or 0.</summary>
    public const string LastPosition = "(select coalesce(max(seq_id), 0) from auction.mt_events)";

    // An id needs no escaping, and an edited one is cut to fit an index.
    private static readonly string Bidder =
        $"""left(split_part(split_part(data ->> 'entry', '"bidder":"', 2), '"', 1), {Limits.IdCharacters})""";

    /// <summary>Marten would take the index for a fault in its table.</summary>
    internal const string DropIndex = "drop index if exists auction.bids_by_bidder";

    internal static string Index { get; } =
        $"""
            create index if not exists bids_by_bidder on auction.mt_events (({Bidder} collate "C"), seq_id)
            where type = 'round_bid';
            """;

    /// <summary>The ids, as <c>round</c>, of the rounds in which a bidder has bid after a position.</summary>
    public static string RoundsBidIn(string bidder, string after) =>
        $"""
            (select distinct substr(stream_id, length('round/') + 1) collate "C" as round from auction.mt_events
              where type = 'round_bid' and {Bidder} collate "C" = {bidder} and seq_id > {after})
            """;

    /// <summary>
    /// A round's bids and withdrawals, as <c>position</c>, <c>is_bid</c> and <c>bidder</c>. The offset keeps the
    /// planner to that round's own events, whatever it guesses of their number.
    /// </summary>
    public static string BidsAndWithdrawals(string round) =>
        $"""
            (select seq_id as position, type = 'round_bid' as is_bid, {Bidder} as bidder from auction.mt_events
              where {IsOf(round)} and type in ('round_bid', 'round_withdrawn') offset 0)
            """;

    /// <summary>A round's <c>entries</c> and standing <c>bids</c>, as text, once it has more than its opening.</summary>
    public static string Counts(string round, string onlyIf) =>
        $"""
            (select version::int as entries, data ->> 'bids' as bids from auction.mt_events
              where {onlyIf} and {IsOf(round)} and version > 1 order by version desc limit 1)
            """;

    /// <summary>Whether the round is so new that the read models do not have it yet.</summary>
    public static string IsAheadOfReadModels(string round) =>
        $"""
            exists (select from auction.mt_events where {IsOf(round)} and version = 1 and seq_id > (
                select coalesce(max(last_seq_id), 0) from auction.mt_event_progression
                where name = '{ReadModels.ReadModelProjection.Shard}'))
            """;

    private static string IsOf(string round) => $"stream_id = 'round/' || {round} collate \"default\"";
}
