using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Ledger;
using Npgsql;

namespace AuctionPlatform.EventStore.Sealing;

/// <summary>What a rotation did.</summary>
/// <param name="LogKey">The log's verifier key from now on.</param>
/// <param name="Events">How many events it sealed afresh; null if the database already had the new key.</param>
/// <param name="DamagedStreams">The streams that had been changed, and are left so.</param>
public sealed record Rotated(string LogKey, long? Events, IReadOnlyList<string> DamagedStreams);

/// <summary>
/// Moves a database to a new master key, in one transaction. Every event is sealed and tagged afresh: were the old tags
/// still accepted, the old key could go on forging accounts and bids.
/// </summary>
public sealed class KeyRotation
{
    private const string LogKeyStream = "log/key";

    // The lock keeps out a node that was cut off. The joins must probe the index, or each page would scan every event.
    private const string Begin = """
        set local idle_in_transaction_session_timeout = 0;
        set local enable_hashjoin = off;
        set local enable_mergejoin = off;
        lock table auction.mt_streams, auction.ledger_head in exclusive mode;
        """;

    private readonly NpgsqlConnection _connection;
    private readonly MasterKey _oldKey;
    private readonly MasterKey _newKey;
    private readonly Dictionary<string, byte[]> _keptSecrets;
    private readonly SortedSet<string> _damaged = new(StringComparer.Ordinal);
    private long _events;

    private KeyRotation(NpgsqlConnection connection, MasterKey oldKey, MasterKey newKey)
    {
        (_connection, _oldKey, _newKey) = (connection, oldKey, newKey);
        _keptSecrets = new(oldKey.History.KeptSecrets);
    }

    /// <summary>It may be run again, whether or not an earlier run ended.</summary>
    /// <param name="database">The database, with the old key.</param>
    /// <param name="newKey">The key to move to.</param>
    /// <param name="now">The time of the ledger's leaf.</param>
    /// <param name="progress">Told the share that is done, from 0 to 1. An exception from it rolls back.</param>
    /// <exception cref="StartupException">A key does not fit, or a node is running.</exception>
    public static Task<Rotated> RunAsync(
        Database database,
        MasterKey newKey,
        DateTimeOffset now,
        Action<double>? progress = null
    ) => Schema.WhileLockedAsync(database, async connection =>
        {
            var identity = await Schema.IdentityAsync(connection);
            Schema.CheckFormat(identity, "database");
            if (identity.KeyFingerprint == newKey.Fingerprint)
            {
                return new(newKey.SignerOf(identity.LogName).VerifierKey, Events: null, []);
            }

            identity = await PrepareAsync(database, connection, identity);
            var rotation = new KeyRotation(connection, await KeyHistory.AttachAsync(connection, database.Key), newKey);
            var rotated = await rotation.RotateAsync(identity, now, progress);

            // The rows that the old key opens are dead now, and this lets PostgreSQL write over them.
            await using var vacuum = connection.Command("vacuum auction.mt_events");
            vacuum.CommandTimeout = 0;
            await vacuum.ExecuteNonQueryAsync();
            return rotated;
        });

    private static async Task<Identity> PrepareAsync(Database database, NpgsqlConnection connection, Identity identity)
    {
        if (identity.KeyFingerprint != database.Key.Fingerprint)
        {
            throw new StartupException(
                $"Neither key is the database's, whose fingerprint is {identity.KeyFingerprint}. "
                    + "Set AUCTION_OLD_MASTER_KEY to the key that its nodes have used. Nothing was changed."
            );
        }

        if (await OtherNodes.AreConnectedAsync(connection))
        {
            throw new StartupException(
                "A node is running on this database. Stop every node before you rotate the key. Nothing was changed."
            );
        }

        var upgraded = await Upgrade.AdvanceAsync(database, connection, identity);
        return upgraded.FormatVersion == Schema.FormatVersion
            ? upgraded
            : throw new StartupException(
                "The database still lists a node of an older release. Run a node of this release until the upgrade "
                    + "has ended, and then rotate the key."
            );
    }

    private async Task<Rotated> RotateAsync(Identity identity, DateTimeOffset now, Action<double>? progress)
    {
        var oldSigner = _oldKey.SignerOf(identity.LogName);
        var newSigner = _newKey.SignerOf(identity.LogName);
        var earlier = _oldKey.History;
        if (earlier.Handovers.Any(note => KeyHandover.Open(note).From.ToString() == newSigner.VerifierKey))
        {
            throw new StartupException("The new key is one that this database has had before. Make a fresh one.");
        }

        await using var transaction = await _connection.BeginTransactionAsync();
        await _connection.ExecuteAsync(Begin);
        var head = await new LedgerWriter(_connection, _oldKey).CatchUpAsync();
        await ResealAllAsync(progress);

        var handover = KeyHandover.Sign(oldSigner, newSigner, head.Size, head.Root.Span);
        var history = new KeyHistory(
            [.. earlier.Handovers, handover],
            [.. earlier.DigestKeys, _oldKey.TagKey],
            _keptSecrets
        );
        await AnnounceAsync(head, history.Handovers, now);
        await history.SaveAsync(_connection, _newKey);
        await Schema.RecordAsync(_connection, identity with { KeyFingerprint = _newKey.Fingerprint });
        await transaction.CommitAsync();
        return new(newSigner.VerifierKey, _events, [.. _damaged]);
    }

    private async Task AnnounceAsync(LedgerHead head, IReadOnlyList<string> handovers, DateTimeOffset now)
    {
        var leaf = new LedgerLeaf
        {
            Type = LeafType.Key,
            Size = handovers.Count,
            At = now,
            Handover = handovers[^1],
        };
        var writer = new LedgerWriter(_connection, _newKey);
        if (await writer.TryEnterAsync(head, [OwedLeaf.Of(_newKey, LogKeyStream, leaf)], []) is null)
        {
            throw new InvalidOperationException("The ledger's head moved while it was locked.");
        }
    }

    private async Task ResealAllAsync(Action<double>? progress)
    {
        var expected = await _connection.ScalarAsync<long>("select coalesce(max(seq_id), 1) from auction.mt_events");
        var resealer = new StreamResealer(_oldKey, _newKey, "");
        await foreach (var page in AllEvents.PagesAsync(_connection))
        {
            List<EventRow> fresh = [];
            foreach (var row in page)
            {
                if (row.Stream != resealer.Stream)
                {
                    resealer.Dispose();
                    resealer = new(_oldKey, _newKey, row.Stream);
                }

                if (Streams.IsDraws(row.Stream))
                {
                    resealer.MoveToBatch((int)row.Version - 1);
                }

                if (resealer.TryReseal(row.Stored))
                {
                    fresh.Add(row);
                    KeepSecretOf(row.Stored);
                }
                else
                {
                    _damaged.Add(row.Stream);
                }
            }

            await RewriteAsync(fresh);
            progress?.Invoke(Math.Min(1, (double)_events / expected));
        }

        resealer.Dispose();
    }

    // A webhook's receiver holds its secret, and would refuse every delivery under another.
    private void KeepSecretOf(StoredEvent stored)
    {
        if (stored is WebhookChanged)
        {
            var label = $"webhook-secret/{EntryField.Text(stored.Entry, "id"u8)}";
            _keptSecrets[label] = _oldKey.Derive(label);
        }
    }

    private async Task RewriteAsync(List<EventRow> rows)
    {
        await StreamRewriter.RewriteAsync(
            _connection,
            [.. rows.Select(row => row.Position)],
            [.. rows.Select(row => row.Stored!)]
        );
        _events += rows.Count;
    }
}
