using System.Text.Json;
using Npgsql;

namespace AuctionPlatform.EventStore.Sealing;

/// <summary>
/// What must outlive a master key. It is stored sealed under the current one, and holds nothing that opens a bid,
/// signs a checkpoint or joins the cluster.
/// </summary>
/// <param name="Handovers">The notes that lead from the log's first key to the current one.</param>
/// <param name="DigestKeys">The earlier keys of <see cref="TagChain.Digest"/>, oldest first.</param>
/// <param name="KeptSecrets">Derived secrets that others hold, by their labels.</param>
public sealed record KeyHistory(
    IReadOnlyList<string> Handovers,
    IReadOnlyList<byte[]> DigestKeys,
    IReadOnlyDictionary<string, byte[]> KeptSecrets
)
{
    internal const string Schema = """
        create table if not exists auction.key_history (
          only_row bool primary key default true check (only_row),
          sealed bytea not null);
        """;

    // No stream has a name without a slash, so this cipher's key is its own.
    private const string CipherName = "key-history";

    /// <summary>That of a key that has replaced none.</summary>
    public static KeyHistory None { get; } = new([], [], new Dictionary<string, byte[]>());

    /// <summary>The key, with what the database holds of its predecessors.</summary>
    /// <exception cref="StartupException">The row was changed.</exception>
    internal static async Task<MasterKey> AttachAsync(NpgsqlConnection connection, MasterKey key)
    {
        await using var command = connection.Command("select sealed from auction.key_history where only_row");
        if (await command.ListAsync(row => row.GetFieldValue<byte[]>(0)) is not [var box])
        {
            return key;
        }

        try
        {
            using var cipher = new StreamCipher(key, CipherName);
            return key.With(JsonSerializer.Deserialize<KeyHistory>(cipher.Open(0, "", box))!);
        }
        catch (DamagedStreamException)
        {
            throw new StartupException(
                "The table auction.key_history is not as the last rotation of the master key left it. Restore a backup."
            );
        }
    }

    internal async Task SaveAsync(NpgsqlConnection connection, MasterKey key)
    {
        using var cipher = new StreamCipher(key, CipherName);
        await connection.ExecuteAsync(
            "insert into auction.key_history (sealed) values ($1) on conflict (only_row) do update set sealed = $1",
            cipher.Seal(0, "", JsonSerializer.SerializeToUtf8Bytes(this))
        );
    }
}
