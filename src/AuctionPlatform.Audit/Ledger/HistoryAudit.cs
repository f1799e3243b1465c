using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Audit;

/// <summary>What an audit does besides the usual.</summary>
public sealed record AuditOptions
{
    /// <summary>Told each fault as it is found.</summary>
    public Action<LedgerFault>? Found { get; init; }

    /// <summary>Told each note as it is made.</summary>
    public Action<AuditNote>? Noted { get; init; }

    /// <summary>Told as each round of the period is dealt with.</summary>
    public Action? Advanced { get; init; }

    /// <summary>How many rounds are fetched and verified side by side: at least 1.</summary>
    public int RoundsAtOnce { get; init; } = 8;

    /// <summary>If set, a round with trustees may name only these, and a threshold must have confirmed it.</summary>
    public IReadOnlyCollection<TrusteeKey>? Trustees { get; init; }

    /// <summary>Aborts the work.</summary>
    public CancellationToken Cancel { get; init; }
}

/// <summary>
/// Audits a period, trusting nothing but a key of the log. Its memory grows with the rounds that are open at one time
/// and with its faults, and not with the history. Use each object for one audit.
/// </summary>
public sealed partial class HistoryAudit : IDisposable
{
    private const int MostNotesKept = 1_000;

    private const string TheRounds = "that the leaves give the signed root, and the rounds beyond those read";
    private const string TheNames = "that no round was run twice";
    private const string TheUnfinished = "that the unfinished rounds exist, and are not overdue";
    private const string TheCharges = "that the charges agree with the outcomes";
    private const string TheBills = "that the bills follow from the outcomes and their logs";
    private const string NodesOwnCheck = "what the node itself finds amiss in its database";

    private readonly List<string> _unchecked =
    [
        TheRounds,
        TheNames,
        TheUnfinished,
        TheCharges,
        TheBills,
        NodesOwnCheck,
    ];
    private readonly List<AuditNote> _notes = [];
    private readonly IAuditSource _source;
    private readonly AuditScope _scope;
    private readonly AuditOptions _options;
    private readonly LogKeys _keys;
    private readonly Findings _findings;
    private readonly SortedLines _names = new();
    private readonly ChargeCheck _charges = new();
    private readonly BillCheck _bills;
    private readonly PruneCheck _pruning;
    private Bookmark _start = Bookmark.Start;
    private Bookmark? _reached;
    private long _rounds;
    private long _verified;
    private long _pruned;
    private long _migrated;
    private long _cancelledAfterClose;
    private long _noteCount;

    /// <summary>Checks the scope's signatures.</summary>
    /// <param name="source">Whom to ask.</param>
    /// <param name="scope">The period and the checkpoint.</param>
    /// <param name="key">Any key that the log has had, from a source that you trust.</param>
    /// <param name="options">More to do.</param>
    /// <exception cref="VerificationException">The key does not lead to the one that signed the checkpoint.</exception>
    public HistoryAudit(IAuditSource source, AuditScope scope, VerifierKey key, AuditOptions? options = null)
    {
        (_source, _scope) = (source, scope);
        _options = options ?? new();
        _findings = new(_options.Found);
        _keys = LogKeys.Follow(key, scope.Handovers);
        Checkpoint = _keys.Current.OpenLedger(scope.Checkpoint);
        _pruning = new(ProvenPrune.Of(scope, _keys.Current), scope, _findings);
        _bills = new(
            source,
            _keys.Current,
            new(source, _keys.Current, Checkpoint),
            _findings,
            _pruning,
            _options.Cancel
        );
        _series = new(scope.Period, _findings, _options.Cancel)
        {
            Drew = TakeDraws,
            Noted = Note,
            Prune = _pruning.Proven?.Prune,
        };
    }

    /// <summary>The ledger that is audited.</summary>
    public LedgerCheckpoint Checkpoint { get; }

    /// <summary>The checks that it has not finished, in words. Ask if the run throws, or is aborted.</summary>
    public IReadOnlyList<string> Unchecked => [.. _unchecked];

    /// <summary>Runs every check. A fault is in the report, and is not thrown.</summary>
    public async Task<AuditReport> RunAsync()
    {
        var walk = new LedgerWalk(_start, _scope, _findings, Name, _bills.Take)
        {
            Pruned = NotePrune,
            Series = _series,
        };
        if (await ReadLedgerAsync(walk).ConfigureAwait(false))
        {
            _unchecked.Remove(TheRounds);
            await CheckSeriesAsync().ConfigureAwait(false);
            CheckNames();
            _unchecked.Remove(TheNames);
            await CheckUnfinishedAsync(walk.Open).ConfigureAwait(false);
            _unchecked.Remove(TheUnfinished);
            await CheckChargesAsync().ConfigureAwait(false);
            await CheckBillsAsync().ConfigureAwait(false);
            CheckPrunedSums();
            _reached = walk.Bookmark;
        }

        await HearAdmissionsAsync().ConfigureAwait(false);
        return new()
        {
            Period = _scope.Period,
            LogKey = _keys.Current.ToString(),
            Checkpoint = _scope.Checkpoint,
            Leaves = Checkpoint.Size,
            LeavesAuditedBefore = _start.Size,
            Rounds = _rounds,
            Verified = _verified,
            Draws = _draws,
            Pruned = _pruned,
            PrunedDraws = _series.PrunedDraws,
            PrunedTotals = _scope.Prune?.Totals,
            Totals = IsWholeAndFaultless ? _pruning.TotalsOfPeriod : null,
            Migrated = _migrated,
            Unfinished = walk.Open.Count,
            Charges = _charges.Agreeing,
            BillLines = _bills.Agreeing,
            CancelledAfterClose = _cancelledAfterClose,
            Notes = _notes,
            NoteCount = _noteCount,
            Unchecked = Unchecked,
            Faults = _findings.Faults,
        };
    }

    /// <summary>Deletes its temporary files.</summary>
    public void Dispose()
    {
        _names.Dispose();
        _charges.Dispose();
        _bills.Dispose();
        _series.Dispose();
    }

    /// <summary>Verifies the period's rounds as their leaves go by. False if those are not the signed ledger.</summary>
    private async Task<bool> ReadLedgerAsync(LedgerWalk walk)
    {
        var rounds = new InFlight<CheckedRound>(_options.RoundsAtOnce, Record);
        while (walk.Size < Checkpoint.Size)
        {
            var first = walk.Size;
            var page = await _source.LeavesAsync(first).ConfigureAwait(false);
            foreach (var entry in page.Value?.Items ?? [])
            {
                if (entry.Index != walk.Size || walk.Size == Checkpoint.Size)
                {
                    break;
                }

                _pruning.See(entry);
                if (walk.Take(entry.Entry) is { } ending && !TryCountAsPruned(ending))
                {
                    await rounds.StartAsync(() => CheckAsync(ending), ending.Leaf.Size).ConfigureAwait(false);
                }
            }

            if (walk.Size == first)
            {
                await rounds.FinishAsync().ConfigureAwait(false);
                var missing = $"The checkpoint signs {Checkpoint.Size} leaves, but leaf {first} is missing.";
                _findings.Add(Findings.Ledger, $"{missing} {page.Refusal?.Message}".TrimEnd());
                return false;
            }
        }

        await rounds.FinishAsync().ConfigureAwait(false);
        if (!Checkpoint.Root.Span.SequenceEqual(walk.Root()))
        {
            _findings.Add(Findings.Ledger, "Its leaves do not give the signed root, so one was changed or moved.");
            return false;
        }

        if (_scope.Handovers is [.., var last] && KeyHandover.Open(last).Ledger.Size >= Checkpoint.Size)
        {
            _findings.Add(Findings.Ledger, "It ends before the leaf that announces its key.");
            return false;
        }

        return true;
    }

    private Task<CheckedRound> CheckAsync(Ending ending) =>
        ending.Leaf.Type == LeafType.Damaged
            ? Task.FromResult(new CheckedRound(ending, "It was already damaged when the ledger began.", []))
            : VerifyAsync(ending, _source.BundleAsync(ending.Round));

    private async Task<CheckedRound> VerifyAsync(Ending ending, Task<Result<AuditBundle>> asked)
    {
        // An archive answers at once, and its rounds too should be verified side by side.
        var answer = await asked.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        if (answer.Refused)
        {
            return new(ending, WhyNoBundle(answer.Refusal), []);
        }

        try
        {
            var bundle = answer.Value;
            var (verified, log, _) = BundleVerifier.Check(
                bundle,
                _keys.Current,
                receipt: null,
                allowPartial: false,
                _options.Cancel
            );
            EndingCheck.Match(bundle, ending.Leaf);
            var terms = EndingCheck.MatchOpening(bundle, ending.OpenedRoot);
            RequireTrustees(verified, bundle, terms);
            var isBilled =
                bundle.Outcome is not null && _scope.Period.Holds(ending.Leaf.At) && !_pruning.IsInFlux(ending.Leaf.At);
            return new(
                ending,
                null,
                isBilled ? ChargeCheck.LinesOf(ending.Round, ending.Leaf.At, terms, bundle.Outcome!) : [],
                verified
            )
            {
                Billed = isBilled ? new(ending.Round, ending.Leaf.At, log.State, bundle.Outcome!, IsWhole: true) : null,
                Opening = ScheduledRound.Of(log),
            };
        }
        catch (VerificationException fault)
        {
            return new(ending, fault.Message, []);
        }
    }

    private void Record(CheckedRound round)
    {
        _rounds++;
        LeavesToLastEnding = Math.Max(LeavesToLastEnding, round.Ending.Index + 1);
        _options.Advanced?.Invoke();
        if (round.Fault is not null)
        {
            _findings.Add(Findings.OfRound(round.Ending.Round), round.Fault);
            return;
        }

        _verified++;
        _migrated += round.Ending.Leaf.Migrated ? 1 : 0;
        _cancelledAfterClose += round.Verified!.CancelledAfterClose ? 1 : 0;
        foreach (var sentence in round.Verified.Notes)
        {
            Note(new(Findings.OfRound(round.Ending.Round), sentence));
        }

        if (round.Opening is { } opening)
        {
            _series.TakeRound(round.Ending.Round, opening);
        }

        ExpectCharges(round);
        if (round.Billed is { } billed)
        {
            _bills.Take(billed);
            _pruning.Take(billed);
        }
    }

    private void Note(AuditNote note)
    {
        _noteCount++;
        _options.Noted?.Invoke(note);
        if (_notes.Count < MostNotesKept)
        {
            _notes.Add(note);
        }
    }

    private sealed record CheckedRound(Ending Ending, string? Fault, string[] Charges, Verification? Verified = null)
    {
        public VerifiedRound? Billed { get; init; }

        public ScheduledRound? Opening { get; init; }
    }
}
