using System.Security.Cryptography;
using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Server.Trustees;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// Computations that store nothing: bundles, replays and past states from the database, and previews and solves from
/// terms.
/// </summary>
internal sealed class AuditService(
    StoredRoundReader histories,
    RoundService rounds,
    Workers workers,
    LogSigner signer,
    DutyService duties
)
{
    private readonly SharedWork<Partition> _previews = new(mostKept: 16);

    /// <summary>The round as it stood after so many entries.</summary>
    public Task<Result<RoundView>> ViewAtAsync(
        Caller caller,
        string id,
        long entries,
        CancellationToken cancel = default
    )
    {
        var question = new RoundQuestion(id, entries, (int)Math.Min(entries, int.MaxValue));
        return histories.AnswerAsync(caller, question, (history, _) => Task.FromResult(ViewOf(history)), cancel);

        Result<RoundView> ViewOf(StoredRound round) =>
            round.State.Size == entries
                ? round.Log.ViewAt(round.State.Last.At)
                : Refusal.BadInput(
                    $"The parameter 'at' is {entries}, but round '{id}' has only {round.State.Size} entries."
                );
    }

    public async Task<Result<AuditBundle>> BundleAsync(Caller caller, string id, CancellationToken cancel)
    {
        var onlyBidder = caller.Viewer;
        if (onlyBidder is not null)
        {
            var view = await rounds.ViewAsync(caller, id);
            if (view.Refused)
            {
                return view.Refusal;
            }

            if (!view.Value.HasEnded() && (await rounds.OutcomeAsync(caller, id)).Refusal is { } tooEarly)
            {
                return tooEarly;
            }

            onlyBidder = view.Value.Disclosure == Disclosure.Private ? onlyBidder : null;
        }

        var bundle = await histories.AnswerAsync(caller, new(id, onlyBidder), Export, cancel);
        return bundle.Refused ? bundle : await duties.AddConfirmationsAsync(id, bundle.Value);

        Task<Result<AuditBundle>> Export(StoredRound history, CancellationToken stop)
        {
            var round = history.State;
            return workers.TryRunAsync<AuditBundle>(
                Workers.IsLong((long)round.Size + round.Terms.Goods.Count),
                () => round.IsFinished ? history.Bundle(signer, onlyBidder) : RoundRules.NoOutcome(round),
                stop
            );
        }
    }

    /// <summary>
    /// Each bidder's public quality, bonus and weights. An instant round's bids may bring their own, which only its log holds.
    /// </summary>
    public async Task<Result<RosterLine[]>> ProfilesAsync(
        Caller caller,
        RoundView round,
        CancellationToken cancel = default
    )
    {
        if (round.BidsFrom == BidSource.Bidders)
        {
            return round.Roster?.ToArray() ?? [];
        }

        return await histories.AnswerAsync(caller, new(round.Id, null), ProfilesOf, cancel);

        static Task<Result<RosterLine[]>> ProfilesOf(StoredRound history, CancellationToken stop) =>
            Task.FromResult<Result<RosterLine[]>>(
                history.State.StandingBids().Select(history.State.ProfileOf).ToArray()
            );
    }

    public Task<Result<Replay>> ReplayAsync(Caller caller, string id, WhatIf change, CancellationToken cancel)
    {
        return histories.AnswerAsync(caller, new(id, change), Replay, cancel);

        Task<Result<Replay>> Replay(StoredRound history, CancellationToken stop)
        {
            // The terms must be ones that a round could have had, which rules out ef1-personal.
            var terms = change.ApplyTo(history.State.Terms);
            _ = Auctioneer.CurrentVersion(terms.Mechanism);
            var isLong = Workers.IsLong(terms, history.State.BidCount);
            return workers.TryRunAsync(isLong, () => history.Replay(change, stop), stop);
        }
    }

    public async Task<Result<Partition>> PreviewAsync(Caller caller, string id, int bidders, CancellationToken cancel)
    {
        var round = await rounds.ViewAsync(caller, id);
        return round.Refused
            ? round.Refusal
            : await PreviewAsync(round.Value, round.Value.MechanismVersion, bidders, cancel);
    }

    /// <inheritdoc cref="Previews.Of"/>
    public Task<Result<Partition>> PreviewAsync(RoundTerms terms, int version, int bidders, CancellationToken cancel)
    {
        if (bidders is < 1 or > Limits.BiddersPerRound)
        {
            throw new InvalidAuctionException(
                FormattableString.Invariant(
                    $"'bidders' is {bidders}, but must be from 1 to the limit of {Limits.BiddersPerRound:N0} bidders a round."
                )
            );
        }

        if (!Workers.IsLong(terms, bidders))
        {
            return Task.FromResult(Preview(terms, version, bidders, cancel));
        }

        // Every bidder's page of a round asks for the same preview, and an amendment changes the terms under one id.
        var digest = SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(terms, AuctionJson.Options));
        return _previews.RunAsync(
            (Convert.ToHexString(digest), version, bidders),
            stop => workers.TryRunAsync(isLong: true, () => Preview(terms, version, bidders, stop), stop),
            keep: true,
            cancel
        );
    }

    public Task<Result<Outcome>> SolveAsync(Auction auction, CancellationToken cancel)
    {
        if (auction.Effort == Effort.Unbounded)
        {
            throw new InvalidAuctionException(
                "The effort 'unbounded' is for `auction solve` alone: a server's searches have a step limit."
            );
        }

        var isLong = Workers.IsLong(auction, auction.Bids.Count);
        return workers.TryRunAsync<Outcome>(isLong, () => Auctioneer.Settle(auction, cancel), cancel);
    }

    private static Result<Partition> Preview(RoundTerms terms, int version, int bidders, CancellationToken cancel)
    {
        var roster = terms.Roster ?? [];
        var lacksWeights = bidders > roster.Count || roster.Any(line => line.Weights is null);
        if (terms.Mechanism == Auctioneer.PersonalMechanism && lacksWeights)
        {
            return ErrorCodes.NeedsWeights.Refuse(
                $"Under nash-personal a preview needs the weights of {bidders} bidders, and the roster has fewer."
            );
        }

        return Previews.Of(terms, version, bidders, cancel);
    }
}
