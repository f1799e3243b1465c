using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Server.Trustees;

/// <summary>A live round's wait for its trustees' answers, which follows its close.</summary>
internal sealed class TrusteeWait(LiveRound live)
{
    private readonly AnswerLog _answers = new(live.Services.Streams, live.Services.Loader, live.Id);

    public async Task<Result<TrusteeProgress>> ProgressAsync() =>
        await _answers.RefreshAsync() ?? await live.RunAsync(null, writer => ProgressOf(writer.State));

    private DateTimeOffset WaitsUntil(RoundState round) =>
        TrusteeRules.WaitsUntil(
            round,
            [
                .. _answers
                    .Of(DutyKind.Release)
                    .Select(answer =>
                        (new SignedRelease(answer.Trustee, answer.Complaints, answer.Signature), answer.At)
                    ),
            ]
        );

    private Result<TrusteeProgress> ProgressOf(RoundState round)
    {
        if (round.Terms.Trustees is not { } terms)
        {
            return TrusteeRules.NoTrustees(live.Id);
        }

        var released = terms.Ids.Where(trustee => _answers.Has(DutyKind.Release, trustee)).ToList();
        var view = round.ViewAt(live.Now);
        var progress = new TrusteeProgress(
            view.Status,
            released,
            [.. terms.Ids.Where(trustee => _answers.Has(DutyKind.Confirm, trustee))],
            WaitingFor: [],
            round.Unsealed?.VoidBids ?? []
        )
        {
            Approved = round.Approvals is { } approvals ? [.. terms.Ids.Except(approvals.Missing)] : null,
            Proposal = view.Proposal,
        };
        if (view.IsBeforeClose() && round.Approvals?.Missing is [_, ..] missing)
        {
            return progress with { WaitingFor = missing, WaitsUntil = view.ClosesAt };
        }

        var waitsUntil = TrusteeRules.IsWaiting(round) ? WaitsUntil(round) : live.Now;
        return waitsUntil > live.Now
            ? progress with
            {
                WaitingFor = [.. terms.Ids.Except(released)],
                WaitsUntil = waitsUntil,
            }
            : progress;
    }

    /// <summary>Goes on from the close if the trustees' answers, or the lack of them, allow it by now.</summary>
    public async Task<Refusal?> SettleAsync(RoundWriter writer)
    {
        if (await _answers.RefreshAsync() is { } refusal)
        {
            return refusal;
        }

        if (!TrusteeRules.IsWaiting(writer.State) || writer.State.Stamp(live.Now) < WaitsUntil(writer.State))
        {
            return null;
        }

        var releases = _answers.Releases();
        return await live.Closing.SettleAsync(writer, history =>
            TrusteeSettler.Settle(history, releases, live.Services.Signer, live.Services.Clock, live.Stopping)
        );
    }
}
