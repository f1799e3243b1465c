using System.Diagnostics;
using System.Security.Cryptography;
using Npgsql;

namespace AuctionPlatform.EventStore.Events;

/// <summary>
/// Finds out whether the database takes commits. Updating one row shows a database that is away, read-only or without
/// its standby. A full disk still takes that update, so a node whose append is refused says so in the row. From then on
/// every node also rehearses an append, until one succeeds.
/// </summary>
public sealed class CommitCheck(Database database)
{
    internal const string Schema = """
        create table if not exists auction.commit_check (
          only_row bool primary key default true check (only_row),
          append_refused bool not null) with (fillfactor = 10);
        """;

    private const string Touch = """
        insert into auction.commit_check as c (append_refused) values ($1)
        on conflict (only_row) do update set append_refused = c.append_refused or $1 returning append_refused
        """;

    // A dozen pages, so that the last gaps of a full table are not taken for free space.
    private const int RehearsalEvents = 100;
    private const int RehearsalEventBytes = 700;

    private static readonly TimeSpan AnswerLifetime = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private Task<string?> _latest = Task.FromResult<string?>(null);
    private long _latestBegan;
    private volatile bool _sawReadOnly;
    private volatile bool _sawRefusal;

    /// <summary>Why the database takes no commit, or null if it does. Callers share one check.</summary>
    /// <exception cref="TimeoutException">The commit did not end.</exception>
    public Task<string?> FindFaultAsync()
    {
        lock (_gate)
        {
            if (_latest.IsCompleted && Stopwatch.GetElapsedTime(_latestBegan) >= AnswerLifetime)
            {
                _latestBegan = Stopwatch.GetTimestamp();
                _latest = Task.Run(CheckAsync).WaitAsync(database.CommandTimeout);
            }

            return _latest;
        }
    }

    internal void NoteStored() => ReconnectAfterReadOnly();

    internal async Task NoteRefusedAsync(PostgresException refusal)
    {
        _sawRefusal = true;
        NoteIfReadOnly(refusal);
        try
        {
            await database.JournalSource.ExecuteAsync(Touch, true);
        }
        catch (Exception failure) when (Database.IsOutage(failure))
        {
            // This node's next check tells the others.
        }
    }

    private async Task<string?> CheckAsync()
    {
        try
        {
            await using var connection = await database.JournalSource.OpenConnectionAsync();
            await using var touch = connection.Command(Touch, _sawRefusal);

            // PostgreSQL reports success for a commit that is cancelled while it waits for a standby.
            touch.CommandTimeout = 0;
            if (await touch.ListAsync(row => row.GetBoolean(0)) is [true])
            {
                await RehearseAsync(connection);
                _sawRefusal = false;
                await connection.ExecuteAsync("update auction.commit_check set append_refused = false");
            }

            ReconnectAfterReadOnly();
            return null;
        }
        catch (PostgresException refusal)
        {
            NoteIfReadOnly(refusal);
            return Explain(refusal);
        }
        catch (Exception failure) when (Database.IsOutage(failure))
        {
            return "The database is not answering, or none of its hosts takes writes.";
        }
    }

    private async Task RehearseAsync(NpgsqlConnection connection)
    {
        var write = new StreamWrite($"rehearsal/{Guid.NewGuid():N}", expectedSize: 0);
        while (write.Events.Count < RehearsalEvents)
        {
            // Random, so that PostgreSQL cannot compress it.
            write.Events.Add(new WebhookChanged { Secret = RandomNumberGenerator.GetBytes(RehearsalEventBytes) });
        }

        await using var transaction = await connection.BeginTransactionAsync();
        await PostgresEventStore.AppendAsync(connection, database.Key, [write], new());
        await transaction.RollbackAsync();
    }

    // Anyone may ask for a node's health, so PostgreSQL's own words, which name files and roles, stay in the log.
    private static string Explain(PostgresException refusal) =>
        refusal.SqlState switch
        {
            PostgresErrorCodes.DiskFull => "The database's disk is full.",
            PostgresErrorCodes.ReadOnlySqlTransaction => "The database is read-only.",
            PostgresErrorCodes.TooManyConnections => Refusals.OutOfConnections.Message,
            var code => $"The database refuses commits, with SQLSTATE {code}.",
        };

    // A connection that opened while the database was read-only stays so. New ones show when that has ended.
    private void NoteIfReadOnly(PostgresException refusal)
    {
        if (refusal.SqlState == PostgresErrorCodes.ReadOnlySqlTransaction)
        {
            _sawReadOnly = true;
            database.JournalSource.Clear();
        }
    }

    private void ReconnectAfterReadOnly()
    {
        if (_sawReadOnly)
        {
            _sawReadOnly = false;
            database.Reconnect();
        }
    }
}
