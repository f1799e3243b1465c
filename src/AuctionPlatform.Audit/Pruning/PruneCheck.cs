using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Audit;

/// <summary>
/// The pruned rounds' part of an audit. It takes their sums out of the lists, and holds those against the totals that
/// the ledger commits to. It also adds up what a prune of this very period would have to keep.
/// </summary>
internal sealed class PruneCheck(ProvenPrune? proven, AuditScope scope, Findings findings)
{
    private readonly PrunedTotals _listed = new();

    // Its memory grows with the bidders, so only an audit that could be a prune's archive has it.
    private readonly PrunedTotals? _ofPeriod = scope.Period is { From: null, To: not null } ? new() : null;

    public ProvenPrune? Proven => proven;

    /// <summary>The end of the time in which rounds were pruned.</summary>
    public DateTimeOffset? Before => proven?.Prune.Before;

    /// <summary>Only of use if the audit read the whole ledger, and found no fault.</summary>
    public string? TotalsOfPeriod => _ofPeriod?.Digest();

    public bool Covers(Ending ending) => proven?.Prune.Covers(ending.Index, ending.Leaf.At) == true;

    /// <summary>While a prune is under way, its rounds' lines come and go, so none from its time is compared.</summary>
    public bool IsInFlux(DateTimeOffset at) => proven is { View.Finished: false } && at < Before;

    public void See(LedgerEntry entry)
    {
        if (entry.Index == proven?.View.Proof.Index && entry.Entry != proven.View.Proof.Entry)
        {
            findings.Add(
                Findings.Ledger,
                $"Its leaf {entry.Index} is not the prune that the node proves there, so it was forked."
            );
        }
    }

    public void Take(VerifiedRound round)
    {
        if (_ofPeriod is null)
        {
            return;
        }

        foreach (var charge in ChargeCheck.ChargesOf(round.Id, round.At, round.State.Terms, round.Outcome))
        {
            _ofPeriod.Add(charge);
        }

        Take(round.AwardLines);
    }

    public void Take(IEnumerable<BillLine> verifiedAwards)
    {
        foreach (var line in _ofPeriod is null ? [] : verifiedAwards)
        {
            _ofPeriod!.Add(line);
        }
    }

    /// <summary>False if the line must be that of a verified round.</summary>
    public bool TryTake(ChargeLine charge)
    {
        if (charge.Pruned is not null && charge.At < Before)
        {
            _listed.Add(charge);
            _ofPeriod?.Add(charge);
            return true;
        }

        return IsInFlux(charge.At);
    }

    /// <inheritdoc cref="TryTake(ChargeLine)"/>
    public bool TryTake(BillLine award)
    {
        if (award.Pruned is not null && award.At < Before)
        {
            _listed.Add(award);
            _ofPeriod?.Add(award);
            return true;
        }

        return IsInFlux(award.At);
    }

    /// <summary>Checks the sums, once the lists of this period are read. If it cannot, it says what is left unchecked.</summary>
    public string? CheckSums(Period listed)
    {
        if (proven is null || listed.From >= Before)
        {
            return null;
        }

        if (!proven.View.Finished)
        {
            return "the sums of the pruned rounds' awards, as a prune is under way";
        }

        if (listed.From is not null || listed.To < Before)
        {
            return "the sums of the pruned rounds' awards, which need an audit of the whole history with no state";
        }

        if (!Checks.Opens(proven.Prune.Totals, _listed.Digest(), proven.View.Salt))
        {
            findings.Add(
                Prune.LogName,
                "The sums that the node lists for pruned rounds are not the totals that were archived."
            );
        }

        return null;
    }
}
