using System.Security.Cryptography;
using System.Text.Json;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Embedded;
using Npgsql;

namespace AuctionPlatform.Storage.Backups;

/// <summary>Writes a <see cref="BackupFile"/>. Nothing is unsealed, so it needs no master key.</summary>
public static class Backup
{
    private const int BufferBytes = 256 * 1024;

    // One statement reads one snapshot, so the copy is consistent while bids arrive.
    private const string Events = """
        select json_build_object('position', seq_id, 'stream', stream_id, 'version', version, 'type', type, 'storedAt', timestamp, 'data', data)::text
        from auction.mt_events order by seq_id
        """;

    /// <summary>Copies every event out, and returns how many there were. An older file is replaced only by a whole new one.</summary>
    public static async Task<long> WriteAsync(NpgsqlDataSource source, string path, Action<double>? progress = null)
    {
        await using var connection = await Schema.ConnectAsync(source);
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
        await WriteLineAsync(
            JsonSerializer.Serialize(new BackupFile.Header(BackupFile.Format, identity), AuctionJson.Options)
        );

        await using var command = connection.Command(Events);
        command.CommandTimeout = 0;
        await using var rows = await command.ExecuteReaderAsync();
        var count = 0L;
        while (await rows.ReadAsync())
        {
            await WriteLineAsync(rows.GetString(0));
            count++;
            progress?.Invoke(Math.Min(1, (double)count / expected));
        }

        await WriteLineAsync(JsonSerializer.Serialize(BackupFile.TrailerOf(count, sha256), AuctionJson.Options));
        return count;

        ValueTask WriteLineAsync(string line) => output.WriteAsync(BackupFile.Hash(sha256, line));
    }
}
