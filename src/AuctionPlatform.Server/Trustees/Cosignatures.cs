using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Server.Trustees;

/// <summary>
/// Each trustee's latest cosignature on the ledger. No backup holds them, as a trustee simply signs again.
/// </summary>
public sealed class Cosignatures(Database database)
{
    internal const string Schema = """
        create table if not exists auction.cosignatures (
          trustee text collate "C" primary key,
          size bigint not null,
          note text not null,
          line text not null);
        """;

    // Readers of signed notes may refuse one with more than 100 signatures.
    private const int MostLines = 99;

    /// <param name="note">The checkpoint with the log's signature alone.</param>
    /// <param name="line">The trustee's line, with no line feed.</param>
    public Task SaveAsync(string trustee, long size, string note, string line) =>
        database.Source.ExecuteAsync(
            """
            insert into auction.cosignatures as kept (trustee, size, note, line) values ($1, $2, $3, $4)
            on conflict (trustee) do update set size = $2, note = $3, line = $4 where kept.size <= $2
            """,
            trustee,
            size,
            note,
            line
        );

    /// <summary>The note, with the line of each trustee that has cosigned exactly it.</summary>
    public async Task<string> AddToAsync(string note)
    {
        var lines = await database.Source.ListAsync(
            "select distinct line from auction.cosignatures where note = $1 order by line limit $2",
            [note, MostLines],
            row => $"{row.GetString(0)}\n"
        );
        return note + string.Concat(lines);
    }

    public Task<List<Cosignature>> ListAsync(string? after, int limit) =>
        database.Source.ListAsync(
            "select trustee, size, note, line from auction.cosignatures where trustee > $1 order by trustee limit $2",
            [after ?? "", limit],
            row => new Cosignature(row.GetString(0), row.GetInt64(1), $"{row.GetString(2)}{row.GetString(3)}\n")
        );
}
