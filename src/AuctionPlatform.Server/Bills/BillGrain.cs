using AuctionPlatform.Domain.Bills;
using AuctionPlatform.EventStore.Bills;
using Orleans.Concurrency;

namespace AuctionPlatform.Server.Bills;

/// <summary>One bidder's bill, keyed by the bidder's id. The bidder of an instant round has one with no account.</summary>
[Alias("bill")]
[GrainInterfaceType("bill")]
internal interface IBillGrain : IGrainWithStringKey
{
    [Alias("run")]
    Task<Result<BillAnswers>> RunAsync(BillCommands commands);
}

/// <summary>One commit is in flight, and the next takes the requests that have gathered meanwhile.</summary>
[GrainType("bill")]
[Reentrant]
internal sealed class BillGrain : Grain, IBillGrain, IDisposable
{
    private const int CommandsInCommit = 2 * DeliveryReport.MostItems;

    private readonly Gathering<BillCommands, BillAnswers> _waiting = new(CommandsInCommit, request =>
        request.Items.Count
    );
    private readonly BillLog _log;
    private bool _isRunning;

    public BillGrain(StreamServices streams, BillReader reader, BillIndex index, Clock clock) =>
        _log = new(streams, reader, index, clock, this.GetPrimaryKeyString());

    public Task<Result<BillAnswers>> RunAsync(BillCommands commands)
    {
        var answer = _waiting.Add(commands);
        if (!_isRunning)
        {
            _isRunning = true;
            _ = RunUntilIdleAsync();
        }

        return answer;
    }

    public void Dispose() => _log.Dispose();

    private async Task RunUntilIdleAsync()
    {
        while (!_waiting.IsEmpty)
        {
            await _waiting.AnswerSomeAsync(RunTogetherAsync);
        }

        _isRunning = false;
    }

    private async Task<Result<BillAnswers>[]> RunTogetherAsync(List<BillCommands> requests)
    {
        var result = await _log.RunAsync([.. requests.SelectMany(request => request.Items)]);
        var answers = new Result<BillAnswers>[requests.Count];
        var first = 0;
        foreach (var (place, request) in requests.Index())
        {
            var count = request.Items.Count;
            answers[place] = result.Map(all => all with { Items = [.. all.Items.Skip(first).Take(count)] });
            first += count;
        }

        return answers;
    }
}
