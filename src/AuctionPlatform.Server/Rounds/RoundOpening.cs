using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Server.Rounds;

/// <summary>Opens a live round and amends it, with the approvals that round keys need.</summary>
internal sealed class RoundOpening(LiveRound live)
{
    public async Task<Result<Creation>> OpenAsync(RoundTerms terms, string? by = null)
    {
        for (var attempt = 0; attempt < LiveRound.Attempts; attempt++)
        {
            if (live.Services.Journal.IsFull)
            {
                return Refusals.Busy;
            }

            // Most ids are new, so it writes without reading first, and lets the fence say if this one is not.
            var opened = RoundRules.Open(live.Id, terms, BidSource.Bidders, live.Now);
            if (!opened.Refused && await live.TryCreateAsync(opened.Value with { By = by }) is { } created)
            {
                return created;
            }

            var repeat = await live.RunAsync(null, writer => Repeat(writer, terms));
            if (repeat.Refusal?.Kind != RefusalKind.NotFound)
            {
                return repeat;
            }

            if (opened.Refused)
            {
                return opened.Refusal;
            }

            // Another call was looking for the round, and found none. Now the way is free.
        }

        return Refusals.NotConfirmed;
    }

    public Task<Result<RoundView>> AmendAsync(Amendment amendment, string? idempotencyKey = null, string? by = null) =>
        live.RunAsync(null, writer => Amend(writer, amendment, idempotencyKey, by), mustBeCurrent: true);

    /// <summary>Records an approval whose signature has been checked.</summary>
    public Task<Result<RoundView>> ApproveAsync(string trustee, NewApproval approval) =>
        live.RunAsync(null, writer => Approve(writer, trustee, approval), mustBeCurrent: true);

    private Result<RoundView> Approve(RoundWriter writer, string trustee, NewApproval approval)
    {
        if (ApprovalRules.Repeats(writer.State, trustee, approval))
        {
            return writer.ViewAt(live.Now);
        }

        if (live.Services.Journal.IsFull)
        {
            return Refusals.Busy;
        }

        var approved = ApprovalRules.Approve(writer.State, trustee, approval, live.Now);
        if (approved.Refused)
        {
            return approved.Refusal;
        }

        writer.Append(approved.Value);
        return writer.ViewAt(live.Now);
    }

    private Result<RoundView> Propose(RoundWriter writer, Amendment amendment, byte[]? request, string? by)
    {
        if (ApprovalRules.RepeatsProposal(writer.State, amendment))
        {
            return writer.ViewAt(live.Now);
        }

        var proposed = ApprovalRules.Propose(writer.State, amendment, live.Now);
        if (proposed.Refused)
        {
            return proposed.Refusal;
        }

        writer.Append(proposed.Value with { By = by }, request: request);
        return writer.ViewAt(live.Now);
    }

    private Result<Creation> Repeat(RoundWriter writer, RoundTerms terms)
    {
        if (!writer.WasOpenedBy(terms))
        {
            return RoundRequest.Differs(live.Id);
        }

        return new Creation(writer.ViewAt(live.Now), IsNew: false);
    }

    private Result<RoundView> Amend(RoundWriter writer, Amendment amendment, string? idempotencyKey, string? by)
    {
        var request = writer.DigestOf(amendment, idempotencyKey);
        if (writer.IndexOf(request) is not null || RoundRules.RepeatsAmendment(writer.State, amendment))
        {
            return writer.ViewAt(live.Now);
        }

        if (live.Services.Journal.IsFull)
        {
            return Refusals.Busy;
        }

        if (writer.State.Approvals is not null)
        {
            return Propose(writer, amendment, request, by);
        }

        var amended = RoundRules.Amend(writer.State, amendment, live.Now);
        if (amended.Refused)
        {
            return amended.Refusal;
        }

        writer.Append(amended.Value with { By = by }, request: request, alarm: new(amended.Value.ClosesAt));
        return writer.ViewAt(live.Now);
    }
}
