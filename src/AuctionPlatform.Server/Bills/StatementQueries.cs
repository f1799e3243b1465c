using System.Data;
using System.Text.Json;
using AuctionPlatform.Server.ReadModels;
using Npgsql;

namespace AuctionPlatform.Server.Bills;

/// <summary>One bidder's awards, and its running totals.</summary>
internal sealed class StatementQueries(Database database)
{
    public async Task<Statement> StatementAsync(string bidder, Paging paging)
    {
        await using var connection = await database.ListSource.OpenConnectionAsync();

        // One snapshot, so that the totals agree with the lines.
        await using var snapshot = await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead);
        await connection.ExecuteAsync("lock table auction.rounds, auction.awards, auction.totals in access share mode");
        await using var lines = connection.Command(
            $"""
            select a.position, a.round, (select title from auction.rounds where id = a.round),
              a.settled_at, a.rank, a.goods, a.weight, a.amount, a.payment, a.charge, a.currency, a.direction,
              (select unit from auction.rounds where id = a.round), a.pruned
            from auction.awards a where a.bidder = $1 and a.position {paging.Beyond} $2 order by a.position {paging.Order} limit $3
            """,
            bidder,
            paging.Bound,
            paging.Limit + 1
        );
        await using var totals = connection.Command(
            "select currency, direction, awards, payment::text, charge::text from auction.totals where bidder = $1",
            bidder
        );

        var page = paging.Cut(await lines.ListAsync(row => (row.GetInt64(0), Line(row))));
        return new(bidder, page.Items, StatementTotals.Join(await totals.ListAsync(Total)), page.Next);
    }

    private static StatementLine Line(NpgsqlDataReader row) =>
        new(
            row.GetString(1),
            row.TextOrNull(2),
            row.GetFieldValue<DateTimeOffset>(3),
            row.GetInt32(4),
            JsonSerializer.Deserialize<string[]>(row.GetString(5)) ?? [],
            Exact.Parse(row.GetString(6)),
            Exact.Parse(row.GetString(7)),
            Exact.Parse(row.GetString(8)),
            row.GetString(9),
            row.TextOrNull(10),
            (Direction)row.GetInt32(11)
        )
        {
            Unit = row.TextOrNull(12),
            Pruned = row.GetFieldValue<int?>(13),
        };

    internal static StatementTotal Total(NpgsqlDataReader row) =>
        new(
            row.TextOrNull(0),
            (Direction)row.GetInt32(1),
            row.GetInt64(2),
            Exact.Parse(row.GetString(3)),
            row.GetString(4)
        );
}
