using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Web.WebConsole.Outcomes;

/// <summary>
/// Of a settled round under <c>capacity</c>, what each winner would get at its rank and below. It takes the log, since
/// the order in which the bids came breaks ties in the split.
/// </summary>
internal sealed class RankWeights(StoredRoundReader rounds, Workers workers)
{
    public Task<Result<IReadOnlyList<Exact>[]>> OfAsync(Caller caller, string id, CancellationToken cancel) =>
        rounds.AnswerAsync(
            caller,
            new(id, null),
            (stored, stop) => workers.TryRunAsync(isLong: true, () => WeightsIn(stored.State, stop), stop),
            cancel
        );

    private static Result<IReadOnlyList<Exact>[]> WeightsIn(RoundState round, CancellationToken cancel)
    {
        if (round.Last is not Settled settled)
        {
            return RoundRules.NoOutcome(round);
        }

        var ranked = Settlement.Ranked(round, settled.Awards.Select(award => award.Bidder));
        return Capacities.WeightsByRank(round.Terms, round.Opened.MechanismVersion, ranked, cancel).ToArray();
    }
}
