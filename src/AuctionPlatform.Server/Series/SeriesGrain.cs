using Orleans.Concurrency;

namespace AuctionPlatform.Server.Series;

/// <summary>One series, keyed by its id.</summary>
[Alias("series")]
[GrainInterfaceType("series")]
internal interface ISeriesGrain : IGrainWithStringKey
{
    [Alias("run")]
    Task<Result<SeriesAnswer>> RunAsync(SeriesCommand command);

    [Alias("draw")]
    Task<Result<RoundView>> DrawAsync(DrawCommand command);

    /// <summary>Tells it what its draws have billed, so that the next one leaves out a bidder whose budget is spent.</summary>
    [Alias("note-spending")]
    Task NoteSpendingAsync(SpendingNews news);
}

/// <summary>
/// One commit is in flight, and the next takes the requests that have gathered meanwhile. Commands and draws take
/// turns, so neither crowds out the other, and each sees only what is committed.
/// </summary>
[GrainType("series")]
[Reentrant]
internal sealed class SeriesGrain : Grain, ISeriesGrain, IDisposable
{
    private const int CommandsInCommit = 256;

    private readonly Gathering<SeriesCommand, SeriesAnswer> _commands = new(CommandsInCommit, _ => 1);
    private readonly Gathering<DrawCommand, RoundView> _draws;
    private readonly LiveSeries _series;
    private bool _isRunning;

    public SeriesGrain(SeriesServices services)
    {
        _series = new(this.GetPrimaryKeyString(), services);
        _draws = new(LiveSeries.MostItemsInCommit, _series.ItemsOf);
    }

    public Task<Result<SeriesAnswer>> RunAsync(SeriesCommand command) => Run(_commands.Add(command));

    public Task<Result<RoundView>> DrawAsync(DrawCommand command) => Run(_draws.Add(command));

    public Task NoteSpendingAsync(SpendingNews news)
    {
        _series.Budgets.Note(news.Days);
        return Task.CompletedTask;
    }

    public void Dispose() => _series.Dispose();

    private Task<T> Run<T>(Task<T> answer)
    {
        if (!_isRunning)
        {
            _isRunning = true;
            _ = RunUntilIdleAsync();
        }

        return answer;
    }

    private async Task RunUntilIdleAsync()
    {
        while (!_commands.IsEmpty || !_draws.IsEmpty)
        {
            await _commands.AnswerSomeAsync(_series.RunAsync);
            await _draws.AnswerSomeAsync(_series.DrawAsync);
        }

        _isRunning = false;
    }
}
