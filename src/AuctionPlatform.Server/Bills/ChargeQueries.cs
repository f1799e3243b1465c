using System.Data;
using Npgsql;

namespace AuctionPlatform.Server.Bills;

/// <summary>Awards by time of settlement, and their sums.</summary>
public sealed class ChargeQueries(Database database, DatabaseFormat format)
{
    private static readonly string NameOfBidder =
        $"coalesce((select name from auction.accounts where role = {(int)Role.Bidder} and id = a.bidder), a.bidder)";

    public async Task<Charges> PageAsync(ChargeQuery query, string? after, int limit)
    {
        var cursor = ListCursor.Parse(after, "charges");
        var rest = query with { Period = cursor.RestOf(query.Period) };
        await using var connection = await database.ListSource.OpenConnectionAsync();

        // One snapshot, so that the totals agree with the lines. A rebuild locks the tables in this order too.
        await using var snapshot = await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead);
        await connection.ExecuteAsync(
            "lock table auction.rounds, auction.awards, auction.bill_lines, auction.period_totals, auction.accounts "
                + "in access share mode"
        );
        var matches = Matches(query);
        await using var lines = connection.Command(
            $"""
            select a.position, a.rank, a.round, r.title, a.bidder, {NameOfBidder},
              a.settled_at, a.direction, a.currency, a.weight, r.unit, a.payment, a.charge, a.pruned
            from (
              select * from auction.awards a where {matches} and (a.settled_at, a.position, a.rank) > ($4, $5, $6)
              order by a.settled_at, a.position, a.rank limit $7) a
            left join auction.rounds r on r.id = a.round
            order by a.settled_at, a.position, a.rank
            """,
            [.. Values(rest), cursor.At, cursor.Position, cursor.Rank, limit + 1]
        );
        var rows = await lines.ListAsync(row => (Place: PlaceOf(row), Line: Line(row)));
        var next = rows.Count > limit ? rows[limit - 1].Place.ToString() : null;
        var totals = query.Totals ? await TotalsAsync(connection, query) : [];
        return new([.. rows.Take(limit).Select(row => row.Line)], totals, next);
    }

    /// <summary>What the bidder bid in the latest settled round like this one, or null if it was in none.</summary>
    /// <remarks>
    /// A bid waits for this. So it keeps out of the lists' queue, and fails at once while the tables are locked.
    /// </remarks>
    public async Task<Exact?> LastAmountAsync(string bidder, Terms like, string? unit, CancellationToken cancel)
    {
        await using var connection = await database.Source.OpenConnectionAsync(cancel);
        await using var transaction = await connection.BeginTransactionAsync(cancel);
        await connection.ExecuteAsync("lock table auction.rounds, auction.awards in access share mode nowait");
        await using var command = connection.Command(
            """
            select a.amount from auction.rounds r
            join (select * from auction.awards where bidder = $1 order by position desc limit 100) a on a.round = r.id
            where upper(trim(coalesce(a.currency, ''))) = upper(trim($2))
              and a.direction = $3 and coalesce(r.unit, '') = $4
            order by a.position desc limit 1
            """,
            bidder,
            like.Currency ?? "",
            (int)like.Direction,
            unit ?? ""
        );
        return await command.ExecuteScalarAsync(cancel) is string amount ? Exact.Parse(amount) : (Exact?)null;
    }

    private async Task<List<StatementTotal>> TotalsAsync(NpgsqlConnection connection, ChargeQuery query)
    {
        var whose = query.Bidder is null ? TotalsOf.Everyone : TotalsOf.OneBidder;
        await using var totals = connection.Command(
            $"""
            select currency, direction, sum(awards)::bigint, sum(payment)::text, sum(charge)::text
            from {RunningTotals.Within(query.Period, whose, format)}
            group by currency, direction having sum(awards) > 0
            """,
            query.Bidder ?? ""
        );
        return StatementTotals.Join(await totals.ListAsync(StatementQueries.Total));
    }

    private static string Matches(ChargeQuery query) =>
        $"a.settled_at >= $1 and a.settled_at < $2{(query.Bidder is null ? "" : " and a.bidder = $3")}";

    private static object?[] Values(ChargeQuery query) =>
        [query.Period.Start(), query.Period.End(), query.Bidder ?? ""];

    private static ChargeLine Line(NpgsqlDataReader row) =>
        new()
        {
            Round = row.GetString(2),
            Title = row.TextOrNull(3),
            Bidder = row.GetString(4),
            Name = row.GetString(5),
            At = row.GetFieldValue<DateTimeOffset>(6),
            Direction = (Direction)row.GetInt32(7),
            Currency = row.TextOrNull(8),
            Weight = Exact.Parse(row.GetString(9)),
            Unit = row.TextOrNull(10),
            Payment = Exact.Parse(row.GetString(11)),
            Charge = row.GetString(12),
            Pruned = row.GetFieldValue<int?>(13),
        };

    private static ListCursor PlaceOf(NpgsqlDataReader row) =>
        new(row.GetFieldValue<DateTimeOffset>(6), row.GetInt64(0), row.GetInt32(1));
}
