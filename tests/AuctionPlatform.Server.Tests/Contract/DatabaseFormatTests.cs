using AuctionPlatform.EventStore;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Contract;

/// <summary>
/// Nearly every other test starts on a new database. So this is what notices a change of ours, or of Marten's, that
/// users' databases would lack. Once a format is released, such a change needs a new version and a migration.
/// </summary>
public sealed class DatabaseFormatTests(Platform platform)
{
    internal const string Shape = """
        select line from (
          select table_name || ' (' || string_agg(column_name || ' ' || udt_name, ', ' order by ordinal_position) || ')' as line
          from information_schema.columns where table_schema = 'auction' group by table_name
          union all select indexdef from pg_indexes where schemaname = 'auction'
          union all select proname || '(' || pg_get_function_identity_arguments(oid) || ')' from pg_proc where pronamespace = 'auction'::regnamespace) shape
        order by line collate "C"
        """;

    [Fact]
    public async Task A_new_database_has_the_tables_that_are_checked_in_for_its_format_version()
    {
        var node = await platform.SharedNodeAsync();

        Snapshot.Matches(
            $"tests/AuctionPlatform.Server.Tests/Releases/database-format-{Schema.FormatVersion}.txt",
            string.Join('\n', await node.SqlAsync(Shape)) + "\n"
        );
    }
}
