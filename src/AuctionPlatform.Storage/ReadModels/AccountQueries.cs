using System.Data;
using System.Text.Json;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;
using Npgsql;

namespace AuctionPlatform.Storage.ReadModels;

/// <summary>The lists of accounts, and statements.</summary>
public sealed class AccountQueries(Database database)
{
    public async Task<Page<AccountView>> ListAsync(Role role, string? after, int limit)
    {
        var rows = await database.ListSource.ListAsync(
            """
            select id, name, suspended, has_email, invited_at, public_key from auction.accounts
            where role = $1 and id > $2 order by id limit $3
            """,
            [(int)role, after ?? "", limit + 1],
            row => new AccountView(row.GetString(0), row.GetString(1), row.GetBoolean(2))
            {
                HasEmail = row.GetBoolean(3),
                InvitationExpiresAt = row.GetFieldValue<DateTimeOffset?>(4) + Invitation.Lifetime,
                PublicKey = row.TextOrNull(5),
            }
        );
        return new([.. rows.Take(limit)], rows.Count > limit ? rows[limit - 1].Id : null);
    }

    /// <summary>The name of each of these bidders that has an account.</summary>
    public async Task<Dictionary<string, string>> NamesAsync(string[] bidders)
    {
        var rows = await database.ListSource.ListAsync(
            "select id, name from auction.accounts where role = $1 and id = any($2)",
            [(int)Role.Bidder, bidders],
            row => KeyValuePair.Create(row.GetString(0), row.GetString(1))
        );
        return new(rows);
    }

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
              (select unit from auction.rounds where id = a.round)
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
            JsonSerializer.Deserialize<string[]>(row.GetString(5))!,
            Exact.Parse(row.GetString(6)),
            Exact.Parse(row.GetString(7)),
            Exact.Parse(row.GetString(8)),
            row.GetString(9),
            row.TextOrNull(10),
            (Direction)row.GetInt32(11)
        )
        {
            Unit = row.TextOrNull(12),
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
