using System.Globalization;
using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// The bills' part of an audit. It is told of leaves and rounds as the ledger goes by, and then checks each bill's log,
/// the goods that were offered again, and the node's list of lines.
/// </summary>
internal sealed class BillCheck(
    IAuditSource source,
    VerifierKey key,
    AuditedLedger ledger,
    Findings findings,
    PruneCheck pruning,
    CancellationToken cancel
) : IDisposable
{
    public const string Subject = "bills";

    private readonly VerifiedRounds _rounds = new(source, key, ledger, cancel) { Prune = pruning.Proven };
    private readonly BillListCheck _list = new();
    private readonly SortedLines _leaves = new();
    private readonly Dictionary<string, int> _sizes = [];
    private readonly Dictionary<string, int> _laterSizes = [];
    private readonly HashSet<(string Round, string Bidder)> _voided = [];
    private readonly List<(string Original, string Round)> _reoffers = [];
    private readonly DrawnAwards _drawn = new();
    private bool _hasNewerRounds;

    /// <summary>False if the history has only what release 1.1.0 could have made.</summary>
    public bool AreInUse => _sizes.Count > 0 || _reoffers.Count > 0 || _hasNewerRounds || pruning.Proven is not null;

    public DateTimeOffset Latest { get; private set; }

    public long Agreeing => _list.Agreeing;

    public void Take(string bidder, BillLeaf leaf)
    {
        var place = string.Create(CultureInfo.InvariantCulture, $"{bidder}\t{leaf.Size:D10}");
        _leaves.Add($"{place}\t{Checks.Json(leaf)}");
        _sizes[bidder] = Math.Max(_sizes.GetValueOrDefault(bidder), leaf.Size);
        Latest = Times.Later(Latest, leaf.At);
    }

    public void Take(VerifiedRound round)
    {
        foreach (var line in round.AwardLines)
        {
            _list.Expect(line);
        }

        if (round.State.Terms.Reoffers is { } original)
        {
            _reoffers.Add((original, round.Id));
        }

        if (round.State.Terms.Billing == BillingBasis.Delivery)
        {
            _hasNewerRounds = true;
            _rounds.Remember(round);
        }
    }

    /// <summary>Takes a batch of draws that has passed. Their lines are expected if they are billed in the period.</summary>
    public void Take(SeriesState series, DrawBatch batch, CheckedDraw[] draws, bool isBilled)
    {
        _hasNewerRounds = true;
        _drawn.Take(series, batch, draws, _sizes.ContainsKey);
        foreach (var line in isBilled ? draws.SelectMany(draw => batch.AwardLinesOf(draw.Round, draw.Figures)) : [])
        {
            _list.Expect(line);
        }
    }

    /// <summary>False if the node does not list its bills.</summary>
    /// <param name="bills">Whom to ask.</param>
    /// <param name="period">The lines to check.</param>
    /// <param name="ofAwards">The part of it whose rounds this audit has verified.</param>
    /// <param name="endElsewhere">When a round ended, if that is provably outside the leaves that were read.</param>
    public async Task<bool> RunAsync(
        IBillSource bills,
        Period period,
        Period ofAwards,
        Func<string, Task<DateTimeOffset?>> endElsewhere
    )
    {
        // A prune excuses lines, and with a state its leaf may be among those that were not read.
        if (pruning.Proven is { } prune && !await ledger.HoldsAsync(prune.View.Proof).ConfigureAwait(false))
        {
            findings.Add(Prune.LogName, "The proof of the latest prune is not of the audited ledger.");
        }

        await CheckLogsAsync(bills, period).ConfigureAwait(false);
        foreach (var family in _reoffers.GroupBy(reoffer => reoffer.Original, reoffer => reoffer.Round))
        {
            await CheckFamilyAsync([family.Key, .. family]).ConfigureAwait(false);
        }

        var listed = _sizes.Count > 0 ? period : ofAwards;
        var refusal = await _list
            .ReadAsync(bills, listed, line =>
                line.Kind != BillKind.Award || (ofAwards.Holds(line.At) && !pruning.TryTake(line))
            )
            .ConfigureAwait(false);
        if (refusal is not null)
        {
            // A node of release 1.1.0 has no bills.
            var hasNone = refusal.Code == ErrorCodes.RouteNotFound.Name && !AreInUse;
            if (!hasNone)
            {
                findings.Add(Subject, $"The node does not list them. {refusal.Message}");
            }

            return hasNone;
        }

        foreach (var difference in _list.Compare().Where(difference => !findings.Names(difference.Subject)))
        {
            if (!difference.IsUnknown || !await IsElsewhereAsync(difference.Line).ConfigureAwait(false))
            {
                findings.Add(difference.Subject, difference.Detail);
            }
        }

        return true;

        async Task<bool> IsElsewhereAsync(BillLine line) =>
            line.Kind == BillKind.Award
                ? await endElsewhere(line.Round ?? "").ConfigureAwait(false) == line.At
                : await IsLaterAsync(bills, line).ConfigureAwait(false);
    }

    public void Dispose()
    {
        _list.Dispose();
        _leaves.Dispose();
        _drawn.Dispose();
    }

    private async Task CheckLogsAsync(IBillSource bills, Period period)
    {
        foreach (var group in _leaves.ReadGroups())
        {
            var bidder = group[0][0];
            var leaves = group.ConvertAll(fields => AuctionJson.Read<BillLeaf>(Encoding.UTF8.GetBytes(fields[2])));

            // An earlier void may be what frees a good that the period offers again, and an earlier delivery what spent a budget.
            var claims = _drawn.TakeSitOutsOf(bidder);
            if (leaves.TrueForAll(leaf => leaf.At < period.From) && _reoffers.Count == 0 && claims.Count == 0)
            {
                continue;
            }

            using var log = new BillLogCheck(bills, _rounds, bidder, period.From, Expect)
            {
                Drawn = _drawn.AwardsOf(bidder),
                Until = period.To,
                Budgets = new(bidder, claims, findings),
            };
            try
            {
                await log.RunAsync(leaves).ConfigureAwait(false);
                _voided.UnionWith(log.Voided.Select(round => (round, bidder)));
            }
            catch (VerificationException fault)
            {
                findings.Add(Findings.OfBill(bidder), fault.Message);
            }
        }

        foreach (var bidder in _drawn.SatOut.ToList())
        {
            new BudgetCheck(bidder, _drawn.TakeSitOutsOf(bidder), findings).End(entries: 0);
        }

        void Expect(BillLine line)
        {
            if (period.Holds(line.At))
            {
                _list.Expect(line);
            }
        }
    }

    /// <summary>A round, and those that reoffer its goods: no good may be in two awards that stand.</summary>
    private async Task CheckFamilyAsync(string[] family)
    {
        Dictionary<string, string> soldIn = [];
        foreach (var id in family)
        {
            try
            {
                if (await _rounds.FindAsync(id).ConfigureAwait(false) is not { } round)
                {
                    continue;
                }

                var goods = round.Outcome.Awards.Where(award => Stands(id, award)).SelectMany(award => award.Goods);
                foreach (var good in goods.Where(good => !soldIn.TryAdd(good, id)))
                {
                    findings.Add(
                        Findings.OfRound(id),
                        $"Its good '{good}' is billed twice: an award of round '{soldIn[good]}' has it too, and is not void."
                    );
                }
            }
            catch (VerificationException fault)
            {
                findings.Add(Findings.OfRound(id), fault.Message);
            }
        }
    }

    // A bill that is at fault may hide a void.
    private bool Stands(string round, Award award) =>
        !_voided.Contains((round, award.Bidder)) && !findings.Names(Findings.OfBill(award.Bidder));

    /// <summary>Whether the line's place was provably filled after the audited checkpoint.</summary>
    private async Task<bool> IsLaterAsync(IBillSource bills, BillLine line)
    {
        if (!Ids.IsValid(line.Bidder) || line.Index is not { } index || index < _sizes.GetValueOrDefault(line.Bidder))
        {
            return false;
        }

        if (!_laterSizes.TryGetValue(line.Bidder, out var size))
        {
            try
            {
                var latest = await BillLeaf.ProveAsync(bills, key, line.Bidder).ConfigureAwait(false);
                size = latest?.Index >= ledger.Size ? latest.Value.Leaf.Size : 0;
            }
            catch (VerificationException)
            {
                size = 0;
            }

            _laterSizes[line.Bidder] = size;
        }

        return index < size;
    }
}
