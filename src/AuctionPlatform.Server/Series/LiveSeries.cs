using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Series;

/// <summary>What every series on a node shares, behind one reference.</summary>
internal sealed record SeriesServices(
    StreamServices Streams,
    SeriesReader Log,
    DrawReader Draws,
    SpendingReader Spending,
    Workers Workers,
    Clock Clock
);

/// <summary>One series' life on a node: read it, decide, commit, and read it again if a rival wrote. It takes one call at a time.</summary>
internal sealed class LiveSeries(string id, SeriesServices services) : IDisposable
{
    /// <summary>The goods, bids and candidates of one batch of draws. Whoever reads one draw opens its whole batch.</summary>
    public const int MostItemsInCommit = SeriesLimits.DrawsInBatch * LeastItemsOfDraw;

    private const int LeastItemsOfDraw = 400;

    // Each conflict is a rival's write getting in, so there are few.
    private const int Attempts = 8;

    private SeriesWriter? _writer;

    public BudgetWatch Budgets { get; } = new(id, services.Spending);

    public static Refusal? Explain(string series, Exception failure) =>
        failure switch
        {
            DamagedStreamException damage => Refusals.Damaged(ErrorCodes.SeriesDamaged, $"series '{series}'", damage),
            _ => Refusals.OfOutage(failure),
        };

    /// <summary>How much of a commit a draw takes: all of it while the series is unread.</summary>
    public int ItemsOf(DrawCommand command)
    {
        if (_writer?.State is not { } series)
        {
            return MostItemsInCommit;
        }

        var goods = command.Draw.Goods ?? series.Terms.Goods;
        var candidates = command.Draw.Candidates?.Count ?? 0;
        return Math.Max(LeastItemsOfDraw, series.BidCount + goods.Count + candidates);
    }

    public Task<Result<SeriesAnswer>[]> RunAsync(List<SeriesCommand> commands) =>
        AttemptAsync(commands.Count, writer => new SeriesCommit(writer, services).RunAsync(commands));

    public Task<Result<RoundView>[]> DrawAsync(List<DrawCommand> commands) =>
        AttemptAsync(commands.Count, writer => new DrawCommit(writer, Budgets, services, commands).RunAsync());

    public void Dispose() => Forget();

    private static Result<T>[] RefuseAll<T>(int count, Refusal refusal)
        where T : class => [.. Enumerable.Repeat<Result<T>>(refusal, count)];

    /// <summary>Answers hold only if the commit that they rest on is stored. Only a conflict makes it safe to decide again.</summary>
    private async Task<Result<T>[]> AttemptAsync<T>(
        int count,
        Func<SeriesWriter, Task<(Commit Fate, Result<T>[] Answers)>> run
    )
        where T : class
    {
        var fate = Commit.Conflict;
        for (var attempt = 0; attempt < Attempts && fate == Commit.Conflict; attempt++)
        {
            if (services.Streams.Journal.IsFull)
            {
                return RefuseAll<T>(count, Refusals.Busy);
            }

            fate = Commit.Unknown;
            try
            {
                _writer ??= await SeriesWriter.LoadAsync(services.Streams, services.Log, services.Draws, id);
                if (_writer is null)
                {
                    return RefuseAll<T>(count, SeriesRules.Unknown(id));
                }

                (fate, var answers) = await run(_writer);
                if (fate == Commit.Stored)
                {
                    return answers;
                }
            }
            catch (Exception failure) when (Explain(id, failure) is { } refusal)
            {
                return RefuseAll<T>(count, refusal);
            }
            finally
            {
                if (fate != Commit.Stored)
                {
                    Forget();
                }
            }
        }

        return RefuseAll<T>(count, Refusals.NotConfirmed);
    }

    private void Forget()
    {
        _writer?.Dispose();
        _writer = null;
    }
}
