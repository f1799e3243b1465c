using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Ledger;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Trustees;

/// <summary>
/// What a round hands its trustees, and takes from them. A trustee sees only the rounds that name it.
/// </summary>
internal sealed class DutyService(
    IGrainFactory grains,
    TermsService terms,
    TrusteeLogs logs,
    StreamServices streams,
    RoundLoader loader,
    DutyQueries queries,
    ReadModelProgress readModels,
    LedgerService ledger,
    Workers workers,
    Clock clock
)
{
    public async Task<Page<Duty>> ListAsync(Caller caller, bool withApprovals, string? after, int limit)
    {
        var isCurrent = await readModels.CatchUpAsync();
        return await queries.ListAsync(caller.Id, withApprovals, clock.Now, after, limit) with { Stale = !isCurrent };
    }

    public async Task<IReadOnlyList<AgendaItem>> AgendaAsync(Caller caller)
    {
        await readModels.CatchUpAsync();
        return await queries.AgendaAsync(caller.Id, clock.Now, ApiLimits.PageItems);
    }

    /// <summary>For every role that may see the round.</summary>
    public async Task<Result<TrusteeProgress>> ProgressAsync(Caller caller, string id)
    {
        var round = await terms.ViewAsync(caller, id);
        if (round.Refused)
        {
            return round.Refusal;
        }

        // An older node, which has no rounds with trustees, does not know the call.
        return round.Value.Trustees is null ? TrusteeRules.NoTrustees(id) : await grains.Round(id).ProgressAsync();
    }

    public async Task<Result<TrusteeProgress>> ApproveAsync(Caller caller, string id, NewApproval approval)
    {
        if ((approval.RoundKey is null) == (approval.Proposal is null))
        {
            return Refusal.BadInput("An approval has either a 'roundKey' or a 'proposal'.");
        }

        var signed = await terms.SignedAsync(caller, id);
        if (signed.Refused)
        {
            return signed.Refusal;
        }

        var current = VerifiedTerms.Verify(signed.Value, VerifierKey.Parse(ledger.Keys.Key), id);
        var isPending = approval.Proposal is null || approval.Proposal == current.Proposal?.Index;
        if (current.Terms.Trustees?.RoundKeys != true || !isPending)
        {
            return ErrorCodes.NotDue.Refuse($"Round '{id}' does not need this approval.");
        }

        if (current.ObjectionTo(caller.Id, approval) is { } objection)
        {
            return ErrorCodes.BadAnswer.Refuse(objection);
        }

        var round = grains.Round(id);
        return (await round.ApproveAsync(caller.Id, approval)).Refusal ?? await round.ProgressAsync();
    }

    public async Task<Result<Closing>> ClosingAsync(Caller caller, string id, CancellationToken cancel) =>
        (await ClosedAsync(caller, id, cancel)).Map(log => log.Closing);

    public async Task<Result<TrusteeProgress>> ReleaseAsync(
        Caller caller,
        string id,
        Release release,
        CancellationToken cancel
    )
    {
        var log = await ClosedAsync(caller, id, cancel);
        if (log.Refused)
        {
            return log.Refusal;
        }

        var closed = log.Value.Round;
        var answer = await workers.TryRunAsync(Workers.IsLong(closed.Bids.Count), Accept, cancel);
        if (answer.Refused)
        {
            return answer.Refusal;
        }

        return await Answers(id).AddAsync(answer.Value, release.Shares) ?? await grains.Round(id).TakeAnswersAsync();

        Result<Answer> Accept() =>
            closed.ObjectionTo(caller.Id, release) is { } objection
                ? ErrorCodes.BadAnswer.Refuse(objection)
                : new Answer(DutyKind.Release, caller.Id, clock.Now, release.Signature, release.Complaints);
    }

    public async Task<Result<AuditBundle>> BundleAsync(Caller caller, string id, CancellationToken cancel) =>
        (await EndedAsync(caller, id, cancel)).Map(log => log.Bundle);

    public async Task<Result<LedgerProof>> ProofAsync(Caller caller, string id)
    {
        var round = await terms.ViewAsync(caller, id);
        return round.Refused ? round.Refusal : await ledger.ProofAsync(round.Value);
    }

    public async Task<Result<TrusteeProgress>> ConfirmAsync(
        Caller caller,
        string id,
        string signature,
        CancellationToken cancel
    )
    {
        var log = await EndedAsync(caller, id, cancel);
        if (log.Refused && !HasNoOutcome(log.Refusal))
        {
            return log.Refusal;
        }

        // Only the bundle of a round that trustees opened says which bids are void.
        if (log.Value is not { Bundle.VoidBids: not null } opened)
        {
            return ErrorCodes.NotDue.Refuse($"Round '{id}' has not been opened by its trustees.");
        }

        if (!opened.Panel.Accepts(new Confirmation(caller.Id, signature), opened.Bundle.Checkpoint))
        {
            return ErrorCodes.BadAnswer.Refuse("The signature is not yours on this round's final checkpoint.");
        }

        var answer = new Answer(DutyKind.Confirm, caller.Id, clock.Now, signature, []);
        return await Answers(id).AddAsync(answer, shares: null) ?? await grains.Round(id).ProgressAsync();
    }

    /// <summary>The bundle with the confirmations so far, if trustees opened its round.</summary>
    public async Task<Result<AuditBundle>> AddConfirmationsAsync(string id, AuditBundle bundle)
    {
        if (bundle.VoidBids is null)
        {
            return bundle;
        }

        var answers = Answers(id);
        if (await answers.LoadAsync() is { } refusal)
        {
            return refusal;
        }

        var confirmed = answers
            .Of(DutyKind.Confirm)
            .Select(answer => new Confirmation(answer.Trustee, answer.Signature));
        return bundle with { Confirmations = [.. confirmed] };
    }

    private static bool HasNoOutcome(Refusal refusal) =>
        refusal.Code == ErrorCodes.RoundNotSettled.Name || refusal.Code == ErrorCodes.RoundCancelled.Name;

    private AnswerLog Answers(string id) => new(streams, loader, id);

    private async Task<Result<ClosedLog>> ClosedAsync(Caller caller, string id, CancellationToken cancel)
    {
        var round = await terms.ViewAsync(caller, id);
        return round.Refused ? round.Refusal : await logs.ClosedAsync(caller, round.Value, cancel);
    }

    private async Task<Result<EndedLog>> EndedAsync(Caller caller, string id, CancellationToken cancel)
    {
        var round = await terms.ViewAsync(caller, id);
        return round.Refused ? round.Refusal : await logs.EndedAsync(caller, round.Value, cancel);
    }
}
