using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Audit.Tests;

/// <summary>A node in memory that signs a <see cref="ScriptedHistory"/>, and admits to no fault.</summary>
internal sealed class ScriptedNode(string script) : IBillSource, ISeriesSource
{
    private readonly ScriptedHistory _history = new(script);

    /// <summary>The bidder who asks, or null for staff.</summary>
    public string? Viewer { get; init; }

    public bool HidesFigures { get; init; }

    public static DateTimeOffset February { get; } = new(2030, 2, 1, 0, 0, 0, TimeSpan.Zero);

    private MerkleTree Ledger => field ??= FinishedLog.TreeOf(_history.Leaves);

    private int Size => _history.AuditedLeaves ?? Ledger.Size;

    public AuditScope ScopeOf(Period? period) =>
        new(period ?? Period.Always, February.AddMonths(1), Operator.Signer.SignLedger(Size, Ledger.RootAt(Size)), [])
        {
            Prune = _history.Prune is { } prune
                ? new(prune.Before, prune.Archive, 0, Finished: true, Prove(Prune.LogName)!)
                {
                    Salt = Convert.ToBase64String(ScriptedHistory.Salt),
                }
                : null,
        };

    /// <summary>Audits a period, and replaces the state if there is a path for one.</summary>
    public async Task<AuditReport> AuditAsync(Period? period = null, string? statePath = null)
    {
        using var audit = new HistoryAudit(this, ScopeOf(period), Operator.Key);
        if (statePath is not null && AuditState.Read(statePath) is { } state)
        {
            audit.Continue(state, ProveExtension(state.Checkpoint.Size, Size), skipVerified: true);
        }

        var report = await audit.RunAsync();
        if (statePath is not null && audit.HasState)
        {
            using var next = new MemoryStream();
            audit.WriteState(next);
            File.WriteAllBytes(statePath, next.ToArray());
        }

        return report;
    }

    public async Task<(AuditReport Report, byte[] Archive)> ArchiveAsync(Period period)
    {
        using var file = new MemoryStream();
        using var archive = new ArchiveWriter(this, ScopeOf(period), file);
        using var audit = new HistoryAudit(archive, ScopeOf(period), Operator.Key);
        var report = await audit.RunAsync();
        archive.End();
        return (report, file.ToArray());
    }

    public static async Task<AuditReport> VerifyAsync(byte[] file)
    {
        using var archive = new ArchiveReader(new MemoryStream(file));
        using var audit = new HistoryAudit(archive, archive.Scope, Operator.Key);
        var report = await audit.RunAsync();
        archive.End();
        return report;
    }

    public Task<Result<Page<LedgerEntry>>> LeavesAsync(long first) =>
        From(first, _history.Leaves.Select((leaf, index) => new LedgerEntry(index, leaf)));

    public Task<Result<AuditBundle>> BundleAsync(string round) =>
        IsPruned(round)
            ? Task.FromResult<Result<AuditBundle>>(ErrorCodes.RoundPruned.Refuse("It was pruned."))
            : Answer(_history.Bundles.GetValueOrDefault(round));

    public Task<Result<RoundStanding>> StandingAsync(string round) =>
        Answer(_history.Bundles.ContainsKey(round) ? new RoundStanding(RoundStatus.Settled, null) : null);

    public Task<Result<LedgerProof>> ProofAsync(string round) => Answer(Prove(round) ?? ProveDraw(round));

    public Task<Result<Charges>> ChargesAsync(Period period, string? after) =>
        Answer(
            new Charges(
                [.. _history.Charges.Where(charge => IsListed(period, charge.At, charge.Bidder, charge.Round))],
                [],
                null
            )
        );

    public Task<Result<Page<LedgerFault>>> AdmissionsAsync(string? after) => From<LedgerFault>(0, []);

    public Task<Result<BillPage>> BillsAsync(Period period, string? after) =>
        Answer(
            new BillPage(
                [
                    .. _history.Lines.Where(line =>
                        IsListed(period, line.At, line.Bidder, line.Kind == BillKind.Award ? line.Round : null)
                    ),
                ],
                [],
                null
            )
        );

    public Task<Result<Page<OpenedBillEntry>>> BillEntriesAsync(string bidder, int first) =>
        From(first, _history.Bills.GetValueOrDefault(bidder) ?? []);

    public Task<Result<LedgerProof>> BillProofAsync(string bidder) =>
        Answer(Prove(BillEntry.NamePrefix + bidder), ErrorCodes.BillNotFound);

    public Task<Result<ConsistencyProof>> ConsistencyProofAsync(long older, long newer) =>
        Answer(new ConsistencyProof(older, newer, ProveExtension(older, newer)));

    public Task<Result<Page<LoggedEntry>>> SeriesEntriesAsync(string series, int first) =>
        From(first, _history.SeriesLog.Select((entry, index) => new LoggedEntry(index, entry)));

    public Task<Result<DrawPage>> DrawsAsync(string series, int first)
    {
        var seed = Convert.ToBase64String(ScriptedHistory.Salt);
        var batches = _history
            .Batches.Skip(first)
            .Select(batch => new OpenedDraws(batch.Text, Encoding.UTF8.GetString(batch.Lines.Text.Span), seed));
        return Answer(new DrawPage([.. batches], _history.StandingBids, null));
    }

    private static Task<Result<T>> Answer<T>(T? value, Domain.ErrorCode? otherwise = null)
        where T : class =>
        Task.FromResult<Result<T>>(
            value is null ? (otherwise ?? ErrorCodes.RoundNotFound).Refuse("There is none.") : value
        );

    private static Task<Result<Page<T>>> From<T>(long first, IEnumerable<T> all) =>
        Answer(new Page<T>([.. all.Skip((int)first)], null));

    private bool IsListed(Period period, DateTimeOffset at, string bidder, string? round) =>
        period.Holds(at) && (Viewer ?? bidder) == bidder && !IsPruned(round ?? "");

    private bool IsPruned(string round) =>
        _history.LeafOf.TryGetValue(round, out var leaf) && leaf.Index < _history.Prune?.Leaves;

    private string[] ProveExtension(long older, long newer) =>
        older > 0 && older < newer && newer <= Ledger.Size ? Ledger.ConsistencyProof((int)older, (int)newer) : [];

    private LedgerProof? Prove(string subject)
    {
        if (!_history.LeafOf.TryGetValue(subject, out var leaf))
        {
            return null;
        }

        var tree = FinishedLog.TreeOf([
            .. _history.Leaves.Select((text, index) => index == leaf.Index ? leaf.Text : text),
        ]);
        var checkpoint = Operator.Signer.SignLedger(tree.Size, tree.RootAt(tree.Size));
        return new(leaf.Index, leaf.Text, checkpoint, tree.InclusionProof(leaf.Index, tree.Size), []);
    }

    private LedgerProof? ProveDraw(string round)
    {
        var id = Encoding.UTF8.GetBytes($"\"round\":\"{round}\"");
        foreach (var (text, lines) in _history.Batches)
        {
            for (var place = 0; place < lines.Count; place++)
            {
                if (lines.EntryTextAt(place).IndexOf(id) >= 0)
                {
                    return Prove(text)! with
                    {
                        Draw = lines.Prove(text, place, opensFigures: Viewer is null && !HidesFigures),
                    };
                }
            }
        }

        return null;
    }
}
