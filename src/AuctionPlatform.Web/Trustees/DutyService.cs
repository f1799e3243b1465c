using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Grains;
using AuctionPlatform.Grains.Rounds;
using AuctionPlatform.Storage.ReadModels;
using AuctionPlatform.Storage.Trustees;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Ledger;
using AuctionPlatform.Web.Rounds;

namespace AuctionPlatform.Web.Trustees;

/// <summary>
/// What a round hands its trustees, and takes from them. A trustee sees only the rounds that name it.
/// </summary>
internal sealed class DutyService(
    IGrainFactory grains,
    HistoryReader histories,
    AnswerBook answers,
    DutyQueries queries,
    ReadModelProgress readModels,
    LedgerService ledger,
    Workers workers,
    LogSigner signer,
    Clock clock
)
{
    public async Task<Page<Duty>> ListAsync(Caller caller, string? after, int limit)
    {
        var isCurrent = await readModels.CatchUpAsync();
        return await queries.ListAsync(caller.Id, clock.Now, after, limit) with { Stale = !isCurrent };
    }

    /// <summary>For every role that may see the round.</summary>
    public async Task<Result<TrusteeProgress>> ProgressAsync(Caller caller, string id)
    {
        var round = await FindAsync(caller, id);
        if (round.Refused)
        {
            return round.Refusal;
        }

        // An older node, which has no rounds with trustees, does not know the call.
        return round.Value.Trustees is null ? TrusteeRules.NoTrustees(id) : await grains.Round(id).ProgressAsync();
    }

    public Task<Result<Closing>> ClosingAsync(Caller caller, string id, CancellationToken cancel) =>
        ComputeAsync<Closing>(
            caller,
            id,
            history => TrusteeRules.IsWaiting(history.State) ? history.Closing(signer) : NotWaiting(history.State),
            cancel
        );

    public async Task<Result<TrusteeProgress>> ReleaseAsync(
        Caller caller,
        string id,
        Release release,
        CancellationToken cancel
    )
    {
        var answer = await ComputeAsync(caller, id, history => Accept(history, caller, release), cancel);
        if (answer.Refused)
        {
            return answer.Refusal;
        }

        return await answers.AddAsync(id, answer.Value, release.Shares) ?? await grains.Round(id).GoOnAsync();
    }

    public Task<Result<AuditBundle>> BundleAsync(Caller caller, string id, CancellationToken cancel) =>
        ComputeAsync<AuditBundle>(
            caller,
            id,
            history => history.State.IsFinished ? history.Bundle(signer, null) : RoundRules.NoOutcome(history.State),
            cancel
        );

    public async Task<Result<LedgerProof>> ProofAsync(Caller caller, string id)
    {
        var round = await FindAsync(caller, id);
        return round.Refused ? round.Refusal : await ledger.ProofAsync(round.Value);
    }

    public async Task<Result<TrusteeProgress>> ConfirmAsync(
        Caller caller,
        string id,
        string signature,
        CancellationToken cancel
    )
    {
        var answer = await ComputeAsync(caller, id, history => Accept(history, new(caller.Id, signature)), cancel);
        if (answer.Refused)
        {
            return answer.Refusal;
        }

        return await answers.AddAsync(id, answer.Value, null) ?? await grains.Round(id).ProgressAsync();
    }

    private static Refusal NotWaiting(RoundState round) =>
        ErrorCodes.NotDue.Refuse(
            $"Round '{round.Id}' {(round.IsFinished ? "has ended" : "has not closed")}, so it takes no shares."
        );

    private Result<Answer> Accept(RoundHistory history, Caller caller, Release release)
    {
        if (!TrusteeRules.IsWaiting(history.State))
        {
            return NotWaiting(history.State);
        }

        return history.ClosedRound(signer).ObjectionTo(caller.Id, release) is { } objection
            ? ErrorCodes.BadAnswer.Refuse(objection)
            : new Answer(DutyKind.Release, caller.Id, clock.Now, release.Signature, release.Complaints);
    }

    private Result<Answer> Accept(RoundHistory history, Confirmation confirmation)
    {
        if (history.State.Unsealed is null)
        {
            return ErrorCodes.NotDue.Refuse($"Round '{history.State.Id}' has not been opened by its trustees.");
        }

        return history.Panel().Accepts(confirmation, history.Checkpoint(signer))
            ? new Answer(DutyKind.Confirm, confirmation.Trustee, clock.Now, confirmation.Signature, [])
            : ErrorCodes.BadAnswer.Refuse("The signature is not yours on this round's final checkpoint.");
    }

    // Asking the round also closes it, if its deadline has just passed.
    private async Task<Result<RoundView>> FindAsync(Caller caller, string id)
    {
        if (!Ids.IsValid(id))
        {
            return Refusal.UnknownRound(id);
        }

        if (caller.Role != Role.Trustee)
        {
            return await grains.Round(id).ViewAsync(caller.Viewer);
        }

        var round = await grains.Round(id).ViewAsync(null);
        if (round.Refused)
        {
            return round.Refusal;
        }

        var namesCaller = round.Value.Trustees?.SeatOf(caller.Id) is not null;
        return namesCaller ? round : Refusal.UnknownRound(id);
    }

    private async Task<Result<T>> ComputeAsync<T>(
        Caller caller,
        string id,
        Func<RoundHistory, Result<T>> compute,
        CancellationToken cancel
    )
        where T : class
    {
        var round = await FindAsync(caller, id);
        if (round.Refused)
        {
            return round.Refusal;
        }

        var isLarge = Workers.IsLong(round.Value.EntryCount);
        return await histories.ReadInTurnAsync(caller, new(id, Topic: null), isLarge, AnswerAsync, cancel);

        Task<Result<T>> AnswerAsync(RoundHistory history, CancellationToken stop)
        {
            var isLong = Workers.IsLong((long)history.State.Size + history.State.Terms.Goods.Count);
            return workers.TryRunAsync(isLong, () => compute(history), stop);
        }
    }
}
