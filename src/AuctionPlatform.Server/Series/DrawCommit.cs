using System.Diagnostics.Metrics;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Series;

/// <summary>Makes the draws of one commit, all on the same bids, and stores them as one row.</summary>
internal sealed class DrawCommit(
    SeriesWriter writer,
    BudgetWatch budgets,
    SeriesServices services,
    List<DrawCommand> commands
)
{
    private static readonly Counter<int> Made = Telemetry.Meter.CreateCounter<int>(
        "auction.series.draws",
        "{draw}",
        "Draws that were stored."
    );

    // Ids that an earlier round or draw has. Nearly all are new, so they are looked for only once the fence refuses one.
    private readonly HashSet<string> _taken = [];

    private SeriesState Series => writer.State;

    public async Task<(Commit Fate, Result<RoundView>[] Answers)> RunAsync()
    {
        if (SeriesRules.RefuseRound(Series) is { } stopped)
        {
            var isCurrent = await services.Log.SizeAsync(Series.Id) == Series.Size;
            return (isCurrent ? Commit.Stored : Commit.Conflict, [.. commands.Select(_ => (Result<RoundView>)stopped)]);
        }

        var batch = DrawBatch.Of(Series, writer.Batches, writer.Stamp(services.Clock.Now));
        await budgets.PrepareAsync(CandidateBids(), batch.Day, batch.At);
        while (true)
        {
            var played = commands.Exists(IsLong)
                ? await services.Workers.RunAsync(isLong: true, () => PlayAll(batch))
                : PlayAll(batch);
            var fate =
                played.Draws.Count == 0 ? Commit.Stored : await writer.CommitAsync(batch, played.Draws, played.OwnIds);
            if (fate == Commit.Stored)
            {
                Made.Add(played.Draws.Count);
            }

            if (fate != Commit.Conflict || !await FindTakenAsync(played.OwnIds))
            {
                return (fate, played.Answers);
            }
        }
    }

    private IEnumerable<SeriesBid> CandidateBids() =>
        commands.Exists(command => command.Draw.Candidates is null)
            ? Series.StandingBids()
            : commands
                .SelectMany(command => command.Draw.Candidates!)
                .Select(one => Series.StandingBidOf(one.Bidder))
                .OfType<SeriesBid>();

    private bool IsLong(DrawCommand command)
    {
        var terms = command.Draw.Goods is { } goods ? Series.Terms with { Goods = goods } : Series.Terms;
        return Workers.IsLong(terms, command.Draw.Candidates?.Count ?? Series.BidCount);
    }

    private async Task<bool> FindTakenAsync(HashSet<string> ids)
    {
        var taken = ids.Count == 0 ? [] : await services.Draws.TakenAsync(ids);
        _taken.UnionWith(taken);
        return taken.Count > 0;
    }

    private Played PlayAll(DrawBatch batch)
    {
        var played = new Played(new Result<RoundView>[commands.Count], new(commands.Count), []);
        foreach (var (place, command) in commands.Index())
        {
            played.Answers[place] = Play(batch, command, played);
        }

        return played;
    }

    private Result<RoundView> Play(DrawBatch batch, DrawCommand command, Played played)
    {
        var request = command.Draw;
        if (request.Id is { } own && (_taken.Contains(own) || played.OwnIds.Contains(own)))
        {
            return RoundRequest.Differs(own);
        }

        var id = request.Id ?? SeriesIds.NewDraw(Series.Id, batch.Index, played.Draws.Count);
        var entry = new DrawEntry(id, request.Goods, request.Candidates, command.By);
        try
        {
            var draw = Series.Draws.Play(Series, batch, entry, budgets.SpentOf, bid => writer.SecretOf(bid).Amount);
            played.Draws.Add((entry, draw));
            if (request.Id is not null)
            {
                played.OwnIds.Add(id);
            }

            return DrawRounds.ReplyOf(draw.Opened, draw.Figures, draw.Outcome);
        }
        catch (InvalidAuctionException invalid)
        {
            return Refusal.Of(invalid);
        }
    }

    private sealed record Played(
        Result<RoundView>[] Answers,
        List<(DrawEntry Entry, PlayedDraw Played)> Draws,
        HashSet<string> OwnIds
    );
}
