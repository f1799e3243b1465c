using System.Data;
using System.Text.Json;
using AuctionPlatform.Domain.Bills;
using Npgsql;

namespace AuctionPlatform.Server.Bills;

/// <summary>What one bidder owes, or is owed, over a period.</summary>
public sealed record BidderBill(string Bidder, IReadOnlyList<BillTotal> Totals);

/// <summary>What a page needs to speak of a round.</summary>
public sealed record RoundWords(string? Title, string? Unit);

/// <summary>The goods of one award.</summary>
public sealed record HeldGoods(string Round, string Bidder, IReadOnlyList<string> Goods);

/// <summary>The lines of bills by time, and their sums: awards and logged lines as one list.</summary>
public sealed class BillQueries(Database database, DatabaseFormat format)
{
    // A rebuild locks the tables in this order too.
    private const string Lock =
        "lock table auction.rounds, auction.awards, auction.bill_lines, auction.draw_awards, auction.period_totals in access share mode";

    public async Task<BillPage> PageAsync(BillQuery query, string? after, int limit)
    {
        var cursor = ListCursor.Parse(after, "bills");
        var rest = query with { Period = cursor.RestOf(query.Period) };

        // One snapshot, so that the totals agree with the lines.
        await using var connection = await database.ListSource.OpenConnectionAsync();
        await using var snapshot = await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead);
        await connection.ExecuteAsync(Lock);
        await using var lines = connection.Command(
            $"""
            (select settled_at as at, position, rank, bidder, {BillKind.Award:D}, nullif(round, ''), direction, currency,
                    case when pruned is null then weight end, charge, null, null, null, null::int, null, pruned
             from {Awards(query)} and (settled_at, position, rank) > ($4, $5, $6)
             order by settled_at, position, rank limit $7)
            union all
            (select at, position, 0, bidder, kind, round, direction, currency, quantity,
                    amount, reason, actor, id, index, forecast, null
             from {Logged(query)} and (at, position) > ($4, $5) order by at, position limit $7)
            union all
            (select at, position, rank, bidder, {BillKind.Award:D}, nullif(round, ''), direction, currency,
                    case when pruned is null then weight end, amount, null, null, null, null, null, pruned
             from auction.draw_awards where at >= $1 and at < $2{OfBidder(query)}
                and (at, position, rank) > ($4, $5, $6) order by at, position, rank limit $7)
            order by at, position, rank limit $7
            """,
            [.. Values(rest), cursor.At, cursor.Position, cursor.Rank, limit + 1]
        );
        var rows = await lines.ListAsync(row => (Place: PlaceOf(row), Line: Line(row)));
        var next = rows.Count > limit ? rows[limit - 1].Place.ToString() : null;
        var totals = query.Totals ? await TotalsAsync(connection, query) : [];
        return new([.. rows.Take(limit).Select(row => row.Line)], totals, next);
    }

    /// <summary>The first so many bidders' totals, in order of id.</summary>
    public async Task<List<BidderBill>> ByBidderAsync(BillQuery query, int limit)
    {
        var rows = await database.ListSource.ListAsync(
            $"""
            select * from (
                select currency, direction, sum(billed)::text, bidder, dense_rank() over (order by bidder) as place
                from {Parts(
                query,
                TotalsOf.EachBidder
            )} group by bidder, currency, direction having sum(lines) > 0) sums
            where place <= $2 order by place
            """,
            [query.Bidder ?? "", limit],
            row => (Bidder: row.GetString(3), Total: Total(row))
        );
        return
        [
            .. rows.GroupBy(
                row => row.Bidder,
                row => row.Total,
                (bidder, own) => new BidderBill(bidder, BillTotal.Join(own))
            ),
        ];
    }

    public async Task<Dictionary<string, RoundWords>> WordsOfAsync(string[] rounds)
    {
        var rows = await database.ListSource.ListAsync(
            "select id, title, unit from auction.rounds where id = any($1)",
            [rounds],
            row => (row.GetString(0), new RoundWords(row.TextOrNull(1), row.TextOrNull(2)))
        );
        return rows.ToDictionary();
    }

    /// <summary>The winners of the settled rounds that reoffer this one's goods.</summary>
    public Task<List<HeldGoods>> ReofferedAsync(string original) =>
        database.ListSource.ListAsync(
            "select round, bidder, goods from auction.awards where reoffers = $1 and goods <> '[]'",
            [original],
            row => new HeldGoods(
                row.GetString(0),
                row.GetString(1),
                JsonSerializer.Deserialize<string[]>(row.GetString(2))!
            )
        );

    private async Task<IReadOnlyList<BillTotal>> TotalsAsync(NpgsqlConnection connection, BillQuery query)
    {
        await using var totals = connection.Command(
            $"""
            select currency, direction, sum(billed)::text from {Parts(query, TotalsOf.Everyone)}
            group by currency, direction having sum(lines) > 0
            """,
            query.Bidder ?? ""
        );
        return BillTotal.Join(await totals.ListAsync(Total));
    }

    private string Parts(BillQuery query, TotalsOf unlessOneBidder) =>
        RunningTotals.Within(query.Period, query.Bidder is null ? unlessOneBidder : TotalsOf.OneBidder, format);

    private static string Awards(BillQuery query) =>
        $"auction.awards where goods <> '[]' and not by_delivery and settled_at >= $1 and settled_at < $2{OfBidder(query)}";

    private static string Logged(BillQuery query) => $"auction.bill_lines where at >= $1 and at < $2{OfBidder(query)}";

    private static string OfBidder(BillQuery query) => query.Bidder is null ? "" : " and bidder = $3";

    private static object?[] Values(BillQuery query) => [query.Period.Start(), query.Period.End(), query.Bidder ?? ""];

    private static BillTotal Total(NpgsqlDataReader row) =>
        new(row.TextOrNull(0), (Direction)row.GetInt32(1), row.GetString(2));

    private static ListCursor PlaceOf(NpgsqlDataReader row) =>
        new(row.GetFieldValue<DateTimeOffset>(0), row.GetInt64(1), row.GetInt32(2));

    private static Exact? NumberOrNull(string? text) => text is null ? (Exact?)null : Exact.Parse(text);

    private static BillLine Line(NpgsqlDataReader row) =>
        new()
        {
            At = row.GetFieldValue<DateTimeOffset>(0),
            Bidder = row.GetString(3),
            Kind = (BillKind)row.GetInt32(4),
            Round = row.TextOrNull(5),
            Direction = (Direction)row.GetInt32(6),
            Currency = CurrencyLabel.Normalize(row.TextOrNull(7)),
            Quantity = NumberOrNull(row.TextOrNull(8)),
            Amount = row.GetString(9),
            Reason = row.TextOrNull(10),
            By = row.TextOrNull(11),
            Id = row.TextOrNull(12),
            Index = row.GetFieldValue<int?>(13),
            Forecast = NumberOrNull(row.TextOrNull(14)),
            Pruned = row.GetFieldValue<int?>(15),
        };
}
