using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>A settled round whose bundle was verified against its ending in the ledger.</summary>
internal sealed record VerifiedRound(string Id, DateTimeOffset At, RoundState State, Outcome Outcome, bool IsWhole)
{
    private Dictionary<string, BilledAward>? _awards;

    /// <summary>What the ledger has of it, if it is a draw.</summary>
    public ProvenDraw? Draw { get; init; }

    public Dictionary<string, BilledAward> Awards => _awards ??= BilledAward.AllOf(State, Outcome);

    /// <summary>Its winners' lines, as far as the outcome shows their money. None if it is billed by delivery.</summary>
    public IEnumerable<BillLine> AwardLines =>
        Outcome
            .Awards.Where(award =>
                State.Terms.Billing != BillingBasis.Delivery && award is { Goods.Count: > 0, Charge: not null }
            )
            .Select(award => BillLine.Of(Id, At, State.Terms, award));
}

/// <summary>Verifies the rounds that bills refer to, whenever they ended, and keeps the latest of them.</summary>
/// <param name="source">Whom to ask.</param>
/// <param name="key">The log's key.</param>
/// <param name="audited">The ledger that must hold them. Null for a bidder, who reads no ledger and gets private copies.</param>
/// <param name="cancel">Aborts the work.</param>
internal sealed class VerifiedRounds(
    IAuditSource source,
    VerifierKey key,
    AuditedLedger? audited,
    CancellationToken cancel
)
{
    // In entries and goods.
    private const int MostKept = 300_000;

    private readonly Dictionary<string, VerifiedRound> _known = [];
    private long _kept;
    private string? _lastPruned;

    /// <summary>Without one, a round that the node calls pruned is a fault.</summary>
    public ProvenPrune? Prune { get; init; }

    public void Remember(VerifiedRound round)
    {
        if (_kept > MostKept)
        {
            _known.Clear();
            _kept = 0;
        }

        _known[round.Id] = round;
        _kept += round.State.Size + round.State.Terms.Goods.Count;
    }

    /// <summary>The round, or null if the node has pruned it.</summary>
    /// <exception cref="VerificationException">The node does not prove that the round settled so.</exception>
    public async Task<VerifiedRound?> FindAsync(string? id)
    {
        if (id is null || !Ids.IsValid(id))
        {
            throw new VerificationException("It names no round.");
        }

        if (_known.TryGetValue(id, out var known))
        {
            return known;
        }

        var answer = id == _lastPruned ? null : await source.BundleAsync(id).ConfigureAwait(false);
        if (answer is null || (Prune is not null && ProvenPrune.IsPruned(answer.Refusal)))
        {
            _lastPruned = id;
            return null;
        }

        var bundle = Given(answer, id);
        var proof = Given(await source.ProofAsync(id).ConfigureAwait(false), id);
        var (verified, log, _) = BundleVerifier.Check(
            bundle,
            key,
            receipt: null,
            allowPartial: audited is null,
            cancel
        );
        var ending = EndingCheck.OpenProof(proof, key, id);
        EndingCheck.Match(bundle, ending);
        if (audited is not null)
        {
            Checks.Require(
                await audited.HoldsAsync(proof).ConfigureAwait(false),
                $"The proof of round '{id}' is not of the audited ledger."
            );
            Checks.Require(ending.Draw is not { Figures: null }, $"The proof of the draw '{id}' lacks its figures.");
        }

        var outcome = bundle.Outcome ?? throw new VerificationException($"Round '{id}' was cancelled.");
        var round = new VerifiedRound(id, ending.At, log.State, outcome, IsWhole: verified.LeftOut.Count == 0)
        {
            Draw = ending.Draw,
        };
        Remember(round);
        return round;
    }

    private static T Given<T>(Result<T> answer, string id)
        where T : class =>
        answer.Value
        ?? throw new VerificationException($"The node does not prove round '{id}'. {answer.Refusal!.Message}");
}
