using System.Globalization;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Bills;

/// <summary>A row that an index led to.</summary>
public sealed record FoundEntry(int Index, StoredEvent Stored);

/// <summary>
/// Finds the entry of an earlier request, and the latest of an award or a day, in a bill of any length. All are indexes on the
/// events themselves, so they are never behind, and a restore or a rotation has nothing more to carry.
/// </summary>
public sealed class BillIndex(Database database)
{
    /// <summary>Marten would take the indexes for a fault in its table.</summary>
    internal const string Drop =
        "drop index if exists auction.bill_requests, auction.bill_awards, auction.bill_spending";

    private const string IsOfBill = $"type = '{BillEntered.Name}'";

    // Each is one text, so that no other index can tempt the planner. An edited value is cut to fit.
    private const string Request = """(left(data ->> 'request', 100) collate "C")""";

    private static readonly string Award =
        $"""((stream_id || ' ' || left(split_part(split_part(data ->> 'entry', '"round":"', 2), '"', 1), {Limits.IdCharacters})) collate "C")""";

    private const string IsOfDraw = $"""{IsOfBill} and strpos(data ->> 'entry', '"series":"') > 0""";

    private static readonly string Day = $"""
        ((stream_id || ' ' || left(split_part(split_part(data ->> 'entry', '"series":"', 2), '"', 1), {SeriesLimits.IdCharacters})
            || ' ' || left(split_part(data ->> 'entry', '"day":"', 2), 10)) collate "C")
        """;

    internal static readonly string Find = $"""
        select e.*, key from unnest($1::text[]) key, lateral (
            select {AllEvents.Columns} from auction.mt_events where {IsOfBill} and {Request} = key offset 0) e
        union all
        select e.*, key from unnest($2::text[]) key, lateral (
            select {AllEvents.Columns} from auction.mt_events
            where {IsOfBill} and {Award} = key and strpos(data ->> 'entry', '"kind":"credit"') = 0
            order by version desc limit 1) e
        union all
        select e.*, key from unnest($3::text[]) key, lateral (
            select {AllEvents.Columns} from auction.mt_events where {IsOfDraw} and {Day} = key
            order by version desc limit 1) e
        """;

    private readonly GatheredCall<Keys, Dictionary<string, FoundEntry>> _shared = new(asked =>
        FindAsync(database, asked)
    );

    internal static string Schema { get; } =
        $"""
            create index if not exists bill_requests on auction.mt_events ({Request}) where {IsOfBill};
            create index if not exists bill_awards on auction.mt_events ({Award}, version) where {IsOfBill};
            create index if not exists bill_spending on auction.mt_events ({Day}, version) where {IsOfDraw};
            """;

    public static string KeyOfRequest(byte[] digest) => Convert.ToBase64String(digest);

    public static string KeyOfAward(string bidder, string round) => $"{Streams.OfBill(bidder)} {round}";

    /// <summary>That of the latest entry for the draws of one day, which states what they have all billed.</summary>
    public static string KeyOfDay(string bidder, string series, DateOnly day) =>
        string.Create(CultureInfo.InvariantCulture, $"{Streams.OfBill(bidder)} {series} {day:O}");

    /// <summary>
    /// The entries with these keys, among others. One query is in flight on a node, and the next asks for all that the
    /// bills have gathered meanwhile. So it starts after this call, and sees all that was committed before it.
    /// </summary>
    public Task<Dictionary<string, FoundEntry>> FindSharedAsync(
        IEnumerable<string> requests,
        IEnumerable<string> awards,
        IEnumerable<string> days
    ) => _shared.JoinAsync(new([.. requests], [.. awards], [.. days]));

    /// <summary>The latest entries of many awards, in a query that no delivery waits for.</summary>
    public Task<Dictionary<string, FoundEntry>> FindAwardsAsync(IEnumerable<string> awards) =>
        FindAsync(database, [new([], [.. awards], [])]);

    /// <summary>The same for days.</summary>
    public Task<Dictionary<string, FoundEntry>> FindDaysAsync(IEnumerable<string> days) =>
        FindAsync(database, [new([], [], [.. days])]);

    private static async Task<Dictionary<string, FoundEntry>> FindAsync(Database database, List<Keys> asked)
    {
        string[] requests = [.. asked.SelectMany(keys => keys.Requests)];
        string[] awards = [.. asked.SelectMany(keys => keys.Awards)];
        string[] days = [.. asked.SelectMany(keys => keys.Days)];
        var rows = await database.Source.ListAsync(Find, [requests, awards, days], row =>
            (Key: row.GetString(6), Row: AllEvents.ReadRow(row))
        );
        Dictionary<string, FoundEntry> found = [];
        foreach (var (key, row) in rows)
        {
            found[key] = new((int)row.Version - 1, row.Stored!);
        }

        return found;
    }

    private sealed record Keys(string[] Requests, string[] Awards, string[] Days);
}
