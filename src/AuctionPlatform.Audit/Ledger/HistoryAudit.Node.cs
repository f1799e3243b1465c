using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Audit;

// This part holds what the node says beside the ledger: its unfinished rounds, its bills, and the faults it admits.
public sealed partial class HistoryAudit
{
    private const string ChargeList = "charges";

    // Longer than a cluster takes to restart, or to settle its largest round.
    private static readonly TimeSpan LongOverdue = TimeSpan.FromHours(1);

    private DateTimeOffset _earliestBilled = DateTimeOffset.MaxValue;
    private DateTimeOffset _latestBilled = DateTimeOffset.MinValue;

    private async Task CheckUnfinishedAsync(IReadOnlyDictionary<string, OpenRound> open)
    {
        List<string> saidToHaveEnded = [];
        var asking = new InFlight<(string Round, Result<RoundStanding> Standing)>(_options.RoundsAtOnce, asked =>
        {
            if (asked.Standing.Value?.Status is RoundStatus.Settled or RoundStatus.Cancelled)
            {
                saidToHaveEnded.Add(asked.Round);
            }
            else if (FaultOfUnfinished(asked.Standing) is { } fault)
            {
                _findings.Add(Findings.OfRound(asked.Round), fault);
            }
        });
        foreach (var (round, _) in open.Where(pair => pair.Value.At < (_scope.Period.To ?? DateTimeOffset.MaxValue)))
        {
            await asking.StartAsync(() => Pair(round, _source.StandingAsync(round))).ConfigureAwait(false);
        }

        await asking.FinishAsync().ConfigureAwait(false);
        foreach (var round in saidToHaveEnded)
        {
            if (await EndElsewhereAsync(round).ConfigureAwait(false) is null)
            {
                _findings.Add(
                    Findings.OfRound(round),
                    "The node says that it has ended, but the ledger has no ending."
                );
            }
        }

        static async Task<(string, T)> Pair<T>(string round, Task<T> asked) =>
            (round, await asked.ConfigureAwait(false));
    }

    private string? FaultOfUnfinished(Result<RoundStanding> standing)
    {
        if (standing.Refused)
        {
            return $"It has no ending in the ledger, and the node does not show it. {standing.Refusal.Message}";
        }

        return _scope.At - standing.Value.DueAt > LongOverdue
            ? FormattableString.Invariant($"It was due to end at {standing.Value.DueAt:u}, and has no ending.")
            : null;
    }

    /// <summary>When the round ended, if that is provably outside the leaves that were read: before them, or since.</summary>
    private async Task<DateTimeOffset?> EndElsewhereAsync(string round)
    {
        if (!Ids.IsValid(round) || (await _source.ProofAsync(round).ConfigureAwait(false)).Value is not { } proof)
        {
            return null;
        }

        try
        {
            var ending = EndingCheck.OpenProof(proof, _keys.Current, round);
            return proof.Index < _start.Size || proof.Index >= Checkpoint.Size ? ending.At : null;
        }
        catch (VerificationException)
        {
            return null;
        }
    }

    private void ExpectCharges(CheckedRound round)
    {
        if (round.Charges.Length > 0)
        {
            _charges.Expect(round.Charges);
            _earliestBilled = Times.Earlier(_earliestBilled, round.Ending.Leaf.At);
            _latestBilled = Times.Later(_latestBilled, round.Ending.Leaf.At);
        }
    }

    /// <summary>
    /// The period, less what an earlier audit checked, and less what has been settled since this one began.
    /// </summary>
    private Period BilledPeriod()
    {
        var from = _scope.Period.From;
        if (_start.Latest is { } checkedUpTo)
        {
            var firstUnchecked = Times.Earlier(_earliestBilled, Times.JustAfter(checkedUpTo));
            from = Times.Later(from, firstUnchecked);
        }

        var endOfAudit = Times.Later(_pruning.Before, Times.Later(_scope.At, Times.JustAfter(_latestBilled)));
        var to = Times.Earlier(_scope.Period.To, endOfAudit);
        return new(from, Times.Later(from, to));
    }

    private async Task CheckChargesAsync()
    {
        if (!await ReadChargesAsync(BilledPeriod()).ConfigureAwait(false))
        {
            return;
        }

        _unchecked.Remove(TheCharges);
        (string Round, DateTimeOffset? At)? excused = null;
        foreach (var (round, detail, unknownAt) in _charges.Compare())
        {
            if ((round, unknownAt) == excused || _findings.Names(Findings.OfRound(round)))
            {
                continue;
            }

            // Under another date, an award that was audited before would be charged a second time.
            if (unknownAt is not null && await EndElsewhereAsync(round).ConfigureAwait(false) == unknownAt)
            {
                excused = (round, unknownAt);
                continue;
            }

            _findings.Add(Findings.OfRound(round), detail);
        }
    }

    private async Task<bool> ReadChargesAsync(Period period)
    {
        string? next = null;
        do
        {
            var page = await _source.ChargesAsync(period, next).ConfigureAwait(false);
            if (page.Refused)
            {
                _findings.Add(ChargeList, $"The node does not list them. {page.Refusal.Message}");
                return false;
            }

            foreach (var charge in page.Value.Items.Where(charge => !_pruning.TryTake(charge)))
            {
                _charges.Observe(charge);
            }

            next = page.Value.Next;
        } while (next is not null);

        return true;
    }

    private async Task CheckBillsAsync()
    {
        // Only once the charges have been read are the node's lists known to cover the checkpoint.
        if (_unchecked.Contains(TheCharges))
        {
            return;
        }

        foreach (var (bidder, leaf) in _start.Bills ?? new Dictionary<string, BillLeaf>())
        {
            _bills.Take(bidder, leaf with { IsOfLongStretch = true, WasAudited = true });
        }

        var source = _source is AuditArchive archive ? archive.SourceOfBills(_bills.AreInUse) : _source as IBillSource;
        var ofAwards = BilledPeriod();
        var end = Times.Earlier(_scope.Period.To, Times.Later(ofAwards.To, Times.JustAfter(_bills.Latest)));
        var period = _scope.Period with { To = Times.Later(_scope.Period.From, end) };
        var isChecked = source is null
            ? !_bills.AreInUse
            : await _bills.RunAsync(source, period, ofAwards, EndElsewhereAsync).ConfigureAwait(false);
        if (isChecked)
        {
            _unchecked.Remove(TheBills);
        }
    }

    // The node's own check covers the whole history at little cost, so it stands in for what is not fetched again.
    // Its word can only add faults.
    private async Task HearAdmissionsAsync()
    {
        string? next = null;
        do
        {
            var page = await _source.AdmissionsAsync(next).ConfigureAwait(false);
            if (page.Refused)
            {
                _findings.Add(Findings.Ledger, page.Refusal.Message);
                return;
            }

            foreach (var fault in page.Value.Items)
            {
                _findings.Add(fault.Subject, fault.Detail);
            }

            next = page.Value.Next;
        } while (next is not null);

        _unchecked.Remove(NodesOwnCheck);
    }
}
