using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>Statements with positional parameters, so that no user's text is ever part of the SQL.</summary>
public static class Sql
{
    public static NpgsqlCommand Command(
        this NpgsqlConnection connection,
        string sql,
        params ReadOnlySpan<object?> values
    )
    {
        var command = new NpgsqlCommand(sql, connection);
        foreach (var value in values)
        {
            command.Parameters.Add(new NpgsqlParameter { Value = value ?? DBNull.Value });
        }

        return command;
    }

    public static async Task<List<T>> ListAsync<T>(this NpgsqlCommand command, Func<NpgsqlDataReader, T> read)
    {
        await using var reader = await command.ExecuteReaderAsync();
        List<T> rows = [];
        while (await reader.ReadAsync())
        {
            rows.Add(read(reader));
        }

        // Rows can arrive before their commit has ended. This waits for it, and unlike closing the reader it hides no
        // failure.
        await reader.NextResultAsync();
        return rows;
    }

    public static async Task<List<T>> ListAsync<T>(
        this NpgsqlDataSource source,
        string sql,
        object?[] values,
        Func<NpgsqlDataReader, T> read
    )
    {
        await using var connection = await source.OpenConnectionAsync();
        await using var command = connection.Command(sql, values);
        return await command.ListAsync(read);
    }

    /// <summary>
    /// For a query that runs many times a second. Each connection keeps its plan, which may be made while the tables
    /// are empty, so the query must leave the planner no bad choice.
    /// </summary>
    public static async Task<List<T>> PollAsync<T>(this NpgsqlCommand command, Func<NpgsqlDataReader, T> read)
    {
        await command.PrepareAsync();
        return await command.ListAsync(read);
    }

    public static async Task ExecuteAsync(this NpgsqlDataSource source, string sql, params object?[] values)
    {
        await using var connection = await source.OpenConnectionAsync();
        await connection.ExecuteAsync(sql, values);
    }

    public static async Task ExecuteAsync(this NpgsqlConnection connection, string sql, params object?[] values)
    {
        await using var command = connection.Command(sql, values);
        await command.ExecuteNonQueryAsync();
    }

    public static async Task<T> ScalarAsync<T>(this NpgsqlConnection connection, string sql, params object?[] values)
    {
        await using var command = connection.Command(sql, values);
        return (await command.ListAsync(row => row.GetFieldValue<T>(0))).Single();
    }

    public static string? TextOrNull(this NpgsqlDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.GetString(column);
}
