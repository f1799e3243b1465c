using System.Text;

namespace AuctionPlatform.Server.Accounts;

/// <summary>The lists of accounts, and statements.</summary>
public sealed class AccountQueries(Database database)
{
    public async Task<Page<AccountView>> ListAsync(Role role, string? after, int limit, string? search = null)
    {
        var rows = await database.ListSource.ListAsync(
            """
            select id, name, suspended, has_email, invited_at, public_key, erased, scope from auction.accounts
            where role = $1 and id > $2 and (id ~ $4 or name ~ $4) order by id limit $3
            """,
            [(int)role, after ?? "", limit + 1, PatternOf(search ?? "")],
            row => new AccountView(row.GetString(0), row.GetString(1), row.GetBoolean(2))
            {
                HasEmail = row.GetBoolean(3),
                InvitationExpiresAt = row.GetFieldValue<DateTimeOffset?>(4) + Invitation.Lifetime,
                PublicKey = row.TextOrNull(5),
                Erased = row.GetBoolean(6),
                Scope = (KeyScope?)row.GetFieldValue<int?>(7),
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

    /// <summary>Matches the text in either case, which PostgreSQL's C locale can do only for ASCII.</summary>
    private static string PatternOf(string text) => string.Concat(text.EnumerateRunes().Select(PatternOf));

    private static string PatternOf(Rune character) =>
        character.IsAscii && !Rune.IsLetterOrDigit(character)
            ? $"\\{character}"
            : $"(?:{character}|{Rune.ToLowerInvariant(character)}|{Rune.ToUpperInvariant(character)})";
}
