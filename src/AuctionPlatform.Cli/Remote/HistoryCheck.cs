using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Cli;

/// <summary>
/// <c>rounds replay --all</c>. A round with no outcome is asked too, because reading its entries is what shows damage.
/// </summary>
internal sealed class HistoryCheck(ServerCall call)
{
    private const int CallsInFlight = 8;

    private readonly Lock _gate = new();
    private readonly List<Fault> _faults = [];
    private int _matching;
    private int _withoutOutcome;
    private int _pruned;
    private bool _stale;

    public async Task RunAsync()
    {
        using (var progress = new ProgressLine(call.Shell, "Rounds replayed"))
        {
            var options = new ParallelOptions
            {
                MaxDegreeOfParallelism = CallsInFlight,
                CancellationToken = call.Cancel,
            };
            await Parallel.ForEachAsync(await RoundIdsAsync(), options, async (id, cancel) =>
            {
                if (await FaultOfAsync(id, cancel) is { } fault)
                {
                    Record(fault, progress);
                }

                progress.Advance();
            });
        }

        Conclude();
    }

    /// <summary>
    /// The list would lack a round that was deleted, so it serves only a node that has no ledger yet.
    /// </summary>
    private async Task<IAsyncEnumerable<string>> RoundIdsAsync()
    {
        try
        {
            await call.Client.GetLedgerCheckpointAsync(call.Cancel);
            return IdsInLedgerAsync();
        }
        catch (AuctionApiException refusal) when (refusal.Problem.Code is "upgrade_pending" or "route_not_found")
        {
            call.Note("The node has no ledger yet, so a round that was deleted is not missed.");
            return IdsInListAsync();
        }
    }

    private async IAsyncEnumerable<string> IdsInLedgerAsync()
    {
        HashSet<string> unfinished = [];
        var expected = 0L;
        var leaves = Pages.ItemsAsync(after =>
            call.Client.GetLedgerEntriesAsync(after, ApiLimits.PageItems, call.Cancel)
        );
        await foreach (var (index, text) in leaves)
        {
            if (index != expected)
            {
                throw new CommandException($"The ledger's leaf {expected} is missing.", ExitCodes.Refused);
            }

            expected++;
            if (LedgerLeaf.Read(text) is { Round: { } round } leaf && IsFirstOfRound(leaf, round, unfinished))
            {
                yield return round;
            }
        }
    }

    private static bool IsFirstOfRound(LedgerLeaf leaf, string round, HashSet<string> unfinished) =>
        leaf.Type == LeafType.Opened ? unfinished.Add(round) : !unfinished.Remove(round);

    private IAsyncEnumerable<string> IdsInListAsync()
    {
        var rounds = Pages.ItemsAsync(async after =>
        {
            var page = await call.Client.ListRoundsAsync(after: after, limit: ApiLimits.PageItems, cancel: call.Cancel);
            _stale = page.Stale;
            return page;
        });
        return rounds.Select(round => round.Id);
    }

    private async Task<Fault?> FaultOfAsync(string id, CancellationToken cancel)
    {
        try
        {
            if (!(await call.Client.ReplayAsync(id, cancel: cancel)).MatchesRecorded)
            {
                return new Fault(id, "differs", "Its entries do not give its recorded outcome.");
            }

            Interlocked.Increment(ref _matching);
        }
        catch (AuctionApiException refusal) when (refusal.Problem.Code is "round_not_settled" or "round_cancelled")
        {
            Interlocked.Increment(ref _withoutOutcome);
        }
        catch (AuctionApiException refusal) when (refusal.Problem.Code == ErrorCodes.RoundPruned.Name)
        {
            Interlocked.Increment(ref _pruned);
        }
        catch (AuctionApiException refusal) when (refusal.Problem.Status is not (401 or 403 or 429 or 503))
        {
            return new Fault(id, refusal.Problem.Code, refusal.Message);
        }

        return null;
    }

    private void Record(Fault fault, ProgressLine progress)
    {
        lock (_gate)
        {
            _faults.Add(fault);
        }

        if (!call.WantsJson)
        {
            progress.Print(TerminalText.Harmless($"{fault.Round}: {fault.Detail}"));
        }
    }

    private void Conclude()
    {
        var rounds = _matching + _withoutOutcome + _pruned + _faults.Count;
        var pruned = _pruned > 0 ? $"{_pruned:N0} pruned, " : "";
        call.Print(
            new
            {
                rounds,
                matching = _matching,
                withoutOutcome = _withoutOutcome,
                pruned = _pruned,
                faults = _faults.OrderBy(fault => fault.Round, StringComparer.Ordinal),
            },
            () =>
                $"Checked {PlainWords.Count(rounds, "round")}: "
                + $"{_matching:N0} as recorded, {_withoutOutcome:N0} with no outcome, {pruned}{_faults.Count:N0} at fault."
        );
        if (_stale)
        {
            call.Shell.Report(ServerCall.StaleNote);
        }

        if (_faults.Count > 0)
        {
            throw new CommandException(
                $"The replay found a fault in {PlainWords.Count(_faults.Count, "round")}.",
                ExitCodes.Refused
            );
        }
    }

    private sealed record Fault(string Round, string Code, string Detail);
}
