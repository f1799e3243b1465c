using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Storage.Trustees;

namespace AuctionPlatform.Grains.Rounds;

// This part holds what a round with trustees does differently: it takes envelopes, and waits after its close.
internal sealed partial class LiveRound
{
    private AnswerLog? _answers;

    public bool AwaitsTrustees => _session is { } session && TrusteeRules.IsWaiting(session.State);

    public Task<Result<SealingTerms>> SealingTermsAsync(string bidder) =>
        RunAsync<SealingTerms>(bidder, session => new SealingTerms(bidder, session.OpenedWithTrustees));

    public async Task<Result<Receipt>> SealedBidAsync(string bidder, string base64, string? idempotencyKey, int? seen)
    {
        if (Envelope.Read(base64) is not { } envelope)
        {
            return Refusal.BadInput("'envelope' is not an envelope in base64.");
        }

        var turn = new Turn(bidder, idempotencyKey, Key: null, seen, Secret: null) { Envelope = envelope };
        return await WriteAsync(turn, round => PlaceEnvelope(round, bidder, envelope));
    }

    public async Task<Result<TrusteeProgress>> ProgressAsync()
    {
        var answers = await ReadAnswersAsync();
        return answers.Refused
            ? answers.Refusal
            : await RunAsync(null, session => ProgressOf(session.State, answers.Value));
    }

    private static DateTimeOffset WaitsUntil(RoundState round, AnswerLog answers) =>
        TrusteeRules.WaitsUntil(
            round,
            [
                .. answers
                    .Of(DutyKind.Release)
                    .Select(answer =>
                        (new SignedRelease(answer.Trustee, answer.Complaints, answer.Signature), answer.At)
                    ),
            ]
        );

    private Result<TrusteeProgress> ProgressOf(RoundState round, AnswerLog answers)
    {
        if (round.Terms.Trustees is not { } terms)
        {
            return TrusteeRules.NoTrustees(id);
        }

        var released = terms.Ids.Where(trustee => answers.Has(DutyKind.Release, trustee)).ToList();
        var waitsUntil = TrusteeRules.IsWaiting(round) ? WaitsUntil(round, answers) : Now;
        var isWaiting = waitsUntil > Now;
        return new TrusteeProgress(
            round.ViewAt(Now).Status,
            released,
            [.. terms.Ids.Where(trustee => answers.Has(DutyKind.Confirm, trustee))],
            isWaiting ? [.. terms.Ids.Except(released)] : [],
            round.Unsealed?.VoidBids ?? [],
            isWaiting ? waitsUntil : null
        );
    }

    private Result<Entry> PlaceEnvelope(RoundState round, string bidder, Envelope envelope)
    {
        if (round.Terms.Trustees is not { } terms)
        {
            return TrusteeRules.NoTrustees(id);
        }

        var length = Envelope.LengthFor(terms.Ids.Count);
        if (envelope.Bytes.Length != length)
        {
            return Refusal.BadInput($"An envelope of round '{id}' has {length} bytes, not {envelope.Bytes.Length}.");
        }

        return TrusteeRules.Bid(round, bidder, envelope.Commitment, envelope.Hash, Now).Map<Entry>(entry => entry);
    }

    /// <summary>Goes on from the close if the trustees' answers, or the lack of them, allow it by now.</summary>
    private async Task<Refusal?> SettleWithTrusteesAsync(RoundSession session)
    {
        var answers = await ReadAnswersAsync();
        if (answers.Refused)
        {
            return answers.Refusal;
        }

        if (
            !TrusteeRules.IsWaiting(session.State)
            || session.State.Stamp(Now) < WaitsUntil(session.State, answers.Value)
        )
        {
            return null;
        }

        var releases = answers.Value.Releases();
        return await SettleAsync(session, history =>
            TrusteeSettler.Settle(history, releases, services.Signer, services.Clock, stopping)
        );
    }

    private async Task<Result<AnswerLog>> ReadAnswersAsync()
    {
        var answers = _answers ??= new(services.Store, services.Key, id);
        try
        {
            await answers.RefreshAsync();
            return answers;
        }
        catch (Exception failure) when (services.Archive.Explain(id, failure) is { } refusal)
        {
            return refusal;
        }
    }
}
