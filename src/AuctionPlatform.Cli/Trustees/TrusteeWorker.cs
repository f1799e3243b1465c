using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Cli;

/// <summary>Finds what is due from a trustee and does it. Trouble with one round holds up no other.</summary>
internal sealed class TrusteeWorker
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan WatchInterval = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PauseAfterRefusal = TimeSpan.FromMinutes(1);

    private readonly TrusteeFolder _folder;
    private readonly AuctionClient _node;
    private readonly Action<string> _done;
    private readonly Action<string> _trouble;
    private readonly TimeProvider _time;
    private readonly LedgerWitness _ledger;
    private readonly TrusteeDuties _duties;

    // When a round that gave trouble is next tried.
    private readonly Dictionary<string, DateTimeOffset> _putOff = [];

    /// <param name="done">Takes a sentence for each thing that was done.</param>
    /// <param name="trouble">Takes a sentence for each refusal or failure.</param>
    public TrusteeWorker(
        TrusteeFolder folder,
        AuctionClient node,
        VerifierKey logKey,
        Action<string> done,
        Action<string> trouble,
        TimeProvider? time = null
    )
    {
        _folder = folder;
        _node = node;
        _done = done;
        _trouble = trouble;
        _time = time ?? TimeProvider.System;
        _ledger = new(folder, node, logKey, _time);
        _duties = new(folder, node, _ledger, _time);
    }

    /// <summary>Does what is due, and what that makes due.</summary>
    /// <exception cref="ForkException">The ledger has forked.</exception>
    public async Task RunOnceAsync(CancellationToken cancel)
    {
        await CosignAsync(cancel);
        await DoDutiesAsync(cancel);
        await WatchAsync(cancel);
        await _ledger.CosignAsync(cancel);
    }

    /// <summary>Works until it is cancelled. Once it has reached the node, it outlasts any outage.</summary>
    /// <exception cref="ForkException">The ledger has forked.</exception>
    public async Task RunAsync(CancellationToken cancel)
    {
        await FirstContactAsync(cancel);
        var nextWatch = _time.GetUtcNow();
        string? lastFailure = null;
        while (true)
        {
            try
            {
                await _ledger.CosignAsync(cancel);
                await DoDutiesAsync(cancel);
                if (_time.GetUtcNow() >= nextWatch)
                {
                    await WatchAsync(cancel);
                    nextWatch = _time.GetUtcNow() + WatchInterval;
                }

                lastFailure = null;
            }
            catch (Exception failure) when (IsAboutNode(failure, cancel))
            {
                if (failure.Message != lastFailure)
                {
                    _trouble($"The node cannot be followed, and will be tried again. {failure.Message}");
                }

                lastFailure = failure.Message;
            }

            await Task.Delay(PollInterval, _time, cancel);
        }
    }

    // A node may send anything, so whatever reading it throws counts. The folder's own faults end the run.
    private static bool IsAboutNode(Exception failure, CancellationToken cancel) =>
        !cancel.IsCancellationRequested && failure is not (ForkException or CommandException);

    private static bool IsWrongKey(Exception failure) =>
        failure is VerificationException or AuctionApiException { Problem.Status: 401 or 403 or 422 };

    // A wrong key should end the command at once, while a node that is not up yet should not.
    private async Task FirstContactAsync(CancellationToken cancel)
    {
        try
        {
            await CosignAsync(cancel);
        }
        catch (Exception away) when (IsAboutNode(away, cancel) && !IsWrongKey(away))
        {
            _trouble($"The node cannot be reached yet. {away.Message}");
        }
    }

    private async Task CosignAsync(CancellationToken cancel)
    {
        if (await _ledger.CosignAsync(cancel) is { } size)
        {
            _done($"Cosigned the ledger at size {size}.");
        }
    }

    private async Task DoDutiesAsync(CancellationToken cancel)
    {
        var duties = Pages.ItemsAsync(after => _node.ListDutiesAndApprovalsAsync(after, cancel: cancel));
        await foreach (var duty in duties)
        {
            await TryAsync(duty.Round, () => DoAsync(duty, cancel), cancel);
        }
    }

    private Task<string?> DoAsync(Duty duty, CancellationToken cancel) =>
        duty.Kind switch
        {
            DutyKind.Approve => _duties.ApproveAsync(duty.Round, cancel),
            DutyKind.Release => _duties.ReleaseAsync(duty.Round, cancel),
            _ => _duties.ConfirmAsync(duty.Round, cancel),
        };

    private async Task WatchAsync(CancellationToken cancel)
    {
        foreach (var record in _folder.UnfinishedRounds())
        {
            await TryAsync(record.Round, () => _duties.WatchAsync(record, cancel), cancel);
        }
    }

    private async Task TryAsync(string round, Func<Task<string?>> step, CancellationToken cancel)
    {
        if (_time.GetUtcNow() < _putOff.GetValueOrDefault(round))
        {
            return;
        }

        _putOff.Remove(round);
        try
        {
            if (await step() is { } sentence)
            {
                _done(sentence);
            }
        }
        catch (VerificationException refusal)
        {
            _putOff[round] = _time.GetUtcNow() + PauseAfterRefusal;
            _trouble(refusal.Message);
        }
        catch (Exception failure) when (IsAboutNode(failure, cancel))
        {
            _putOff[round] = _time.GetUtcNow() + PauseAfterFailure;
            _trouble($"Round '{round}' could not be served. {failure.Message}");
        }
    }
}
