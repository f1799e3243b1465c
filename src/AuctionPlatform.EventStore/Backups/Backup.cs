using System.Data;
using System.Security.Cryptography;
using System.Text.Json;
using AuctionPlatform.EventStore.Machine;
using AuctionPlatform.Mechanisms;
using Npgsql;

namespace AuctionPlatform.EventStore.Backups;

/// <summary>Writes a <see cref="BackupFile"/>. Nothing is unsealed, so it needs no master key.</summary>
public static class Backup
{
    private const int BufferBytes = 256 * 1024;

    private const string Events = """
        select json_build_object('position', seq_id, 'stream', stream_id, 'version', version, 'type', type, 'storedAt', timestamp, 'data', data)::text
        from auction.mt_events order by seq_id
        """;

    /// <summary>
    /// Copies every event out, and returns how many there were. An older file is replaced only by a whole new one.
    /// </summary>
    public static async Task<long> WriteAsync(NpgsqlDataSource source, string path, Action<double>? progress = null)
    {
        await using var connection = await Schema.ConnectAsync(source);

        // One snapshot, so that the events and the ledger agree while bids arrive.
        await using var snapshot = await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead);
        await connection.ExecuteAsync("set local idle_in_transaction_session_timeout = 0");
        var identity = await Schema.IdentityAsync(connection);
        Schema.CheckFormat(identity, "database");

        var partial = $"{path}.{Environment.ProcessId}.partial";
        long count;
        await using (var file = PrivateFile.Open(partial, FileMode.Create))
        {
            try
            {
                var buffered = new BufferedStream(file, BufferBytes);
                count = await CopyAsync(connection, identity, buffered, progress);
                await buffered.FlushAsync();
                file.Flush(flushToDisk: true);
            }
            catch
            {
                file.Close();
                File.Delete(partial);
                throw;
            }
        }

        File.Move(partial, path, overwrite: true);
        DirectoryHandle.Flush(Path.GetDirectoryName(Path.GetFullPath(path))!);
        return count;
    }

    private static async Task<long> CopyAsync(
        NpgsqlConnection connection,
        Identity identity,
        Stream output,
        Action<double>? progress
    )
    {
        var expected = await connection.ScalarAsync<long>("select coalesce(max(seq_id), 1) from auction.mt_events");
        using var sha256 = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        await WriteAsJsonAsync(new BackupFile.Header(BackupFile.FormatOf(identity.FormatVersion), identity));
        var events = await WriteRowsAsync(Events, count => progress?.Invoke(Math.Min(1, (double)count / expected)));

        // Format 1 has no ledger. Restoring it begins one, as the upgrade does.
        long? rows =
            identity.FormatVersion == 1 ? null : await WriteRowsAsync(KeptTables.CopyOut, _ => progress?.Invoke(1));
        await WriteAsJsonAsync(BackupFile.TrailerOf(events, rows, sha256));
        return events;

        async Task<long> WriteRowsAsync(string query, Action<long> counted)
        {
            await using var command = connection.Command(query);
            command.CommandTimeout = 0;
            await using var reader = await command.ExecuteReaderAsync();
            var count = 0L;
            while (await reader.ReadAsync())
            {
                await WriteLineAsync(reader.GetString(0));
                count++;
                counted(count);
            }

            return count;
        }

        ValueTask WriteAsJsonAsync<T>(T value) => WriteLineAsync(JsonSerializer.Serialize(value, AuctionJson.Options));

        ValueTask WriteLineAsync(string line) => output.WriteAsync(BackupFile.Hash(sha256, line));
    }
}
