using Microsoft.Extensions.Logging;

namespace AuctionPlatform.EventStore.Ledger;

/// <summary>
/// A node's one way to the ledger's head. Callers that come together share a pass, so no number of them costs more
/// than a few statements a second. Each head that it gives extends every earlier one.
/// </summary>
public sealed partial class LedgerSequencer(Database database, LedgerReader reader, ILogger<LedgerSequencer> logger)
{
    // The queue would otherwise keep a minute of dead rows, until autovacuum comes.
    private const int LeavesBetweenVacuums = 1_000;

    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(50);

    private readonly Lock _gate = new();
    private Task _rested = Task.CompletedTask;
    private Task<LedgerHead>? _nextPass;
    private LedgerHead? _latest;
    private long _enteredSinceVacuum;

    /// <summary>Enters what is owed, and returns a head that covers all that was committed before the call.</summary>
    /// <exception cref="DamagedLedgerException">The ledger was changed.</exception>
    public Task<LedgerHead> CatchUpAsync()
    {
        lock (_gate)
        {
            if (_nextPass is null)
            {
                _nextPass = PassAfterAsync(_rested);
                _rested = RestAfterAsync(_nextPass);
            }

            return _nextPass;
        }
    }

    /// <summary>Frees the queue's dead rows, if there are many.</summary>
    public async Task TidyAsync()
    {
        if (Interlocked.Read(ref _enteredSinceVacuum) >= LeavesBetweenVacuums)
        {
            Interlocked.Exchange(ref _enteredSinceVacuum, 0);

            // Truncating takes a lock that commits would wait for.
            await database.Source.ExecuteAsync("vacuum (skip_locked, truncate false) auction.ledger_owed");
        }
    }

    private static async Task RestAfterAsync(Task pass)
    {
        await pass.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.Delay(Rest);
    }

    [LoggerMessage(LogLevel.Error, "A leaf owed for {Stream} was not written by a node, and is left out of the ledger")]
    private partial void LogDropped(string stream);

    private async Task<LedgerHead> PassAfterAsync(Task rested)
    {
        await rested.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        lock (_gate)
        {
            // Whoever comes from now on may have committed something that this pass does not see.
            _nextPass = null;
        }

        var head = await EnterOwedAsync().WaitAsync(database.CommandTimeout);
        if (_latest is { } latest && !await ExtendsAsync(head, latest))
        {
            throw new DamagedLedgerException($"it no longer extends the {latest.Size} leaves that this node has seen");
        }

        _latest = head;
        return head;
    }

    private async Task<LedgerHead> EnterOwedAsync()
    {
        await using var connection = await database.Source.OpenConnectionAsync();
        var writer = new LedgerWriter(connection, database.Key);
        var head = await writer.CatchUpAsync();
        writer.Dropped.ForEach(LogDropped);
        Interlocked.Add(ref _enteredSinceVacuum, writer.Entered);
        return head;
    }

    private async Task<bool> ExtendsAsync(LedgerHead head, LedgerHead earlier)
    {
        if (head.Size < earlier.Size)
        {
            return false;
        }

        var root = await reader.RootAtAsync(earlier.Size, head);
        return root.Span.SequenceEqual(earlier.Root.Span);
    }
}
