using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>For work that needs the database to itself.</summary>
internal static class OtherNodes
{
    private const int Looks = 10;

    private const string Find = """
        select exists (
          select from pg_stat_activity
          where datname = current_database() and application_name ~ ('^' || $1 || '(/[0-9]+)?$')
            and pid <> pg_backend_pid())
        """;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// It looks more than once, as the connections of a node that has just stopped take a moment to go.
    /// </summary>
    public static async Task<bool> AreConnectedAsync(NpgsqlConnection connection)
    {
        for (var look = 0; look < Looks; look++)
        {
            if (!await connection.ScalarAsync<bool>(Find, ConnectionStrings.ApplicationName))
            {
                return false;
            }

            await Task.Delay(Pause);
        }

        return true;
    }
}
