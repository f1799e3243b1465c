using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Grains;
using AuctionPlatform.Grains.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Web.Access;

namespace AuctionPlatform.Web.Rounds;

/// <summary>Computations that store nothing: bundles, replays and past states from the database, and previews and solves from terms.</summary>
internal sealed class AuditService(RoundArchive archive, RoundService rounds, Workers workers, LogSigner signer)
{
    /// <summary>The round as it stood after so many entries.</summary>
    public Task<Result<RoundView>> ViewAtAsync(Caller caller, string id, long entries) =>
        ReadAsync(caller, id, (int)Math.Min(entries, int.MaxValue), history =>
            Task.FromResult<Result<RoundView>>(
                history.State.Size == entries
                    ? history.State.ViewAt(history.State.Last.At)
                    : Refusal.BadInput(
                        $"The parameter 'at' is {entries}, but round '{id}' has only {history.State.Size} entries."
                    )
            )
        );

    public Task<Result<AuditBundle>> BundleAsync(Caller caller, string id, CancellationToken cancel) =>
        ReadAsync(caller, id, null, history =>
        {
            var round = history.State;
            var onlyBidder = round.Terms.Disclosure == Disclosure.Public ? null : caller.Viewer;
            return workers.TryRunAsync<AuditBundle>(
                Workers.IsLong((long)round.Size + round.Terms.Goods.Count),
                () => round.IsFinished ? history.Bundle(signer, onlyBidder) : RoundRules.NoOutcome(round),
                cancel
            );
        });

    /// <summary>Each bidder's public quality and weights. An instant round's bids may bring their own, which only its log holds.</summary>
    public async Task<Result<RosterLine[]>> ProfilesAsync(Caller caller, RoundView round) =>
        round.BidsFrom == BidSource.Bidders
            ? round.Roster?.ToArray() ?? []
            : await ReadAsync(caller, round.Id, null, history =>
                Task.FromResult<Result<RosterLine[]>>(
                    history.State.StandingBids().Select(history.State.ProfileOf).ToArray()
                )
            );

    public Task<Result<Replay>> ReplayAsync(Caller caller, string id, WhatIf change, CancellationToken cancel) =>
        ReadAsync(caller, id, null, history =>
        {
            // The terms must be ones that a round could have had, which rules out ef1-personal.
            var terms = change.ApplyTo(history.State.Terms);
            _ = Auctioneer.CurrentVersion(terms.Mechanism);
            return workers.TryRunAsync(
                Workers.IsLong(terms, history.State.BidCount),
                () => history.Replay(change, cancel),
                cancel
            );
        });

    public async Task<Result<Partition>> PreviewAsync(Caller caller, string id, int bidders, CancellationToken cancel)
    {
        var round = await rounds.ViewAsync(caller, id);
        return round.Refused
            ? round.Refusal
            : await PreviewAsync(round.Value, round.Value.MechanismVersion, bidders, cancel);
    }

    /// <summary>The bundles that so many bidders would get. Under <c>nash-personal</c> they are the first lines of the roster.</summary>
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

        return workers.TryRunAsync(
            Workers.IsLong(terms, bidders),
            () => Preview(terms, version, bidders, cancel),
            cancel
        );
    }

    public Task<Result<Outcome>> SolveAsync(Auction auction, CancellationToken cancel) =>
        auction.Effort == Effort.Unbounded
            ? throw new InvalidAuctionException(
                "The effort 'unbounded' is for `auction solve` alone: a server's searches have a step limit."
            )
            : workers.TryRunAsync<Outcome>(
                Workers.IsLong(auction, auction.Bids.Count),
                () => Auctioneer.Settle(auction, cancel),
                cancel
            );

    private static Result<Partition> Preview(RoundTerms terms, int version, int bidders, CancellationToken cancel)
    {
        if (terms.Mechanism != Auctioneer.PersonalMechanism)
        {
            return Auctioneer.Partition(terms, version, bidders, cancel);
        }

        return terms.Roster is { } roster && bidders <= roster.Count && roster.All(line => line.Weights is not null)
            ? Settlement.PartitionAmong(terms, version, roster.Take(bidders), cancel)
            : ErrorCodes.NeedsWeights.Refuse(
                $"Under nash-personal a preview needs the weights of {bidders} bidders, and the roster has fewer."
            );
    }

    private async Task<Result<T>> ReadAsync<T>(
        Caller caller,
        string id,
        int? size,
        Func<RoundHistory, Task<Result<T>>> use
    )
        where T : class
    {
        var loaded = Ids.IsValid(id) ? await archive.LoadAsync(id, size) : Refusal.UnknownRound(id);
        if (loaded.Refused)
        {
            return loaded.Refusal;
        }

        using var history = loaded.Value;
        return caller.Viewer is { } bidder && !history.State.Admits(bidder)
            ? Refusal.UnknownRound(id)
            : await use(history);
    }
}
