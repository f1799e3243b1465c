using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;

namespace AuctionPlatform.Audit;

/// <summary>
/// A bidder's audit of its own period, with only what its own key may read. The report's
/// <see cref="AuditReport.Unchecked"/> says what that leaves out. Use each object for one audit.
/// </summary>
public sealed class OwnBillAudit : IDisposable
{
    private static readonly string[] AlwaysUnchecked =
    [
        "that the node left out none of your rounds, nor your bill's last entries: your receipts and mail can show that",
        "other bidders' bills, and that no good is billed to two of you",
        "that the node shows you the ledger that it shows its auditors",
    ];

    private readonly IBillSource _source;
    private readonly AuditScope _scope;
    private readonly string _bidder;
    private readonly AuditOptions _options;
    private readonly VerifierKey _key;
    private readonly Findings _findings;
    private readonly VerifiedRounds _rounds;
    private readonly BillListCheck _list = new();
    private readonly SortedSet<string> _roundIds = new(StringComparer.Ordinal);
    private long _verified;
    private long _private;
    private long _pruned;
    private long _prunedAwards;

    /// <summary>Checks that the key leads to the one that signs now.</summary>
    /// <param name="source">The node, asked with the bidder's key.</param>
    /// <param name="scope">The period and the checkpoint.</param>
    /// <param name="bidder">The bidder's id.</param>
    /// <param name="key">Any key that the log has had, from a source that you trust.</param>
    /// <param name="options">Whom to tell of faults and progress.</param>
    /// <exception cref="VerificationException">It does not.</exception>
    public OwnBillAudit(
        IBillSource source,
        AuditScope scope,
        string bidder,
        VerifierKey key,
        AuditOptions? options = null
    )
    {
        (_source, _scope, _bidder) = (source, scope, bidder);
        _options = options ?? new();
        _key = LogKeys.Follow(key, scope.Handovers).Current;
        _findings = new(_options.Found);
        _rounds = new(source, _key, audited: null, _options.Cancel) { Prune = ProvenPrune.Of(scope, _key) };
    }

    /// <summary>Runs every check. A fault is in the report, and is not thrown.</summary>
    public async Task<AuditReport> RunAsync()
    {
        var checkpoint = _key.OpenLedger(_scope.Checkpoint);
        try
        {
            // In this order, the list covers the log and the rounds, though more may be entered meanwhile.
            var size = await CheckLogAsync().ConfigureAwait(false);
            await FindRoundsAsync().ConfigureAwait(false);
            await ReadListAsync().ConfigureAwait(false);
            await CheckRoundsAsync().ConfigureAwait(false);
            await CompareAsync(size).ConfigureAwait(false);
        }
        catch (VerificationException fault)
        {
            _findings.Add(Findings.OfBill(_bidder), fault.Message);
        }

        string[] ofPrunedRounds =
            _pruned + _prunedAwards == 0
                ? []
                : ["the lines of pruned rounds: compare them with the bills that you saved"];
        string[] ofPrivateRounds =
            _private == 0
                ? []
                : [$"that your prices follow from the rivals' bids, which are private in {_private} of these rounds"];
        return new()
        {
            Period = _scope.Period,
            Bidder = _bidder,
            LogKey = _key.ToString(),
            Checkpoint = _scope.Checkpoint,
            Leaves = checkpoint.Size,
            LeavesAuditedBefore = 0,
            Rounds = _roundIds.Count,
            Verified = _verified,
            Pruned = _pruned,
            Migrated = 0,
            Unfinished = 0,
            Charges = 0,
            BillLines = _list.Agreeing,
            Unchecked = [.. ofPrivateRounds, .. ofPrunedRounds, .. AlwaysUnchecked],
            Faults = _findings.Faults,
        };
    }

    /// <summary>Deletes its temporary files.</summary>
    public void Dispose() => _list.Dispose();

    private static VerificationException NotListed(Refusal refusal) =>
        new($"The node does not list it. {refusal.Message}");

    /// <summary>Returns how many entries the log has.</summary>
    private async Task<int> CheckLogAsync()
    {
        if (await BillLeaf.ProveAsync(_source, _key, _bidder).ConfigureAwait(false) is not var (leaf, _))
        {
            return 0;
        }

        using var log = new BillLogCheck(_source, _rounds, _bidder, _scope.Period.From, line =>
        {
            if (_scope.Period.Holds(line.At))
            {
                _list.Expect(line);
                NoteRound(line.Round);
            }
        }) { Budgets = new(_bidder, [], _findings) };
        await log.RunAsync([leaf with { IsOfLongStretch = true }]).ConfigureAwait(false);
        return leaf.Size;
    }

    private void NoteRound(string? id)
    {
        if (id is not null)
        {
            _roundIds.Add(id);
        }
    }

    private async Task FindRoundsAsync()
    {
        string? next = null;
        do
        {
            var page = await _source.ChargesAsync(_scope.Period, next).ConfigureAwait(false);
            _roundIds.UnionWith(
                (page.Value ?? throw NotListed(page.Refusal!))
                    .Items.Where(charge => charge.Pruned is null)
                    .Select(charge => charge.Round)
            );
            next = page.Value.Next;
        } while (next is not null);
    }

    private async Task ReadListAsync()
    {
        if (await _list.ReadAsync(_source, _scope.Period, Takes).ConfigureAwait(false) is { } refusal)
        {
            throw NotListed(refusal);
        }

        bool Takes(BillLine line)
        {
            if (line.Pruned is not null && line.At < _rounds.Prune?.Prune.Before)
            {
                _prunedAwards++;
                return false;
            }

            NoteRound(line.Round);
            return true;
        }
    }

    private async Task CheckRoundsAsync()
    {
        foreach (var id in _roundIds)
        {
            try
            {
                if (await _rounds.FindAsync(id).ConfigureAwait(false) is not { } round)
                {
                    _pruned++;
                    continue;
                }

                _verified++;
                _private += round.IsWhole ? 0 : 1;
                foreach (
                    var line in round.AwardLines.Where(line => line.Bidder == _bidder && _scope.Period.Holds(line.At))
                )
                {
                    _list.Expect(line);
                }
            }
            catch (VerificationException fault)
            {
                _findings.Add(Findings.OfRound(id), fault.Message);
            }

            _options.Advanced?.Invoke();
        }
    }

    private async Task CompareAsync(int size)
    {
        var sizeNow = (await BillLeaf.ProveAsync(_source, _key, _bidder).ConfigureAwait(false))?.Leaf.Size;
        foreach (var difference in _list.Compare())
        {
            var line = difference.Line;
            var cameMeanwhile = line.Kind != BillKind.Award && line.Index >= size && line.Index < sizeNow;
            if (!cameMeanwhile)
            {
                _findings.Add(difference.Subject, difference.Detail);
            }
        }
    }
}
