using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Rounds;

/// <summary>Moves a request among the node's large work before it copies, renders or writes out a large round.</summary>
internal sealed class LargeRounds(IGrainFactory grains, DatabaseFormat format)
{
    private static readonly TimeSpan AnswerFromMemory = TimeSpan.FromMilliseconds(10);

    public async Task BeforeReadingAsync(string id, string? viewer)
    {
        var mayAsk = AdmittedRequest.MayBecomeLarge && format.IsAtLeast(3) && Ids.IsValid(id);
        if (!mayAsk)
        {
            return;
        }

        // A round that is slow to answer is being read from the database, and a whole crowd may wait for that.
        var asking = grains.Round(id).IsLargeAsync(viewer);
        await ((Task)asking)
            .WaitAsync(AnswerFromMemory)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        if (await AdmittedRequest.WaitOutsideAsync(asking))
        {
            await AdmittedRequest.CountAsLargeAsync();
        }
    }

    public static Task BeforeShowingAsync(SeriesView series) =>
        Workers.IsLong((long)series.Goods.Count + (series.Roster?.Count ?? 0))
            ? AdmittedRequest.CountAsLargeAsync()
            : Task.CompletedTask;

    public static Task BeforeShowingAsync(params IEnumerable<RoundView> rounds) =>
        rounds.Any(round => round.IsLarge()) ? AdmittedRequest.CountAsLargeAsync() : Task.CompletedTask;
}
