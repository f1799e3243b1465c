using AuctionPlatform.Domain.Bills;
using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.Server.Trustees;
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

    private readonly Queue<Waiting> _waiting = new();
    private readonly BillLog _log;
    private bool _isRunning;

    public BillGrain(StreamServices streams, BillReader reader, BillIndex index, Clock clock) =>
        _log = new(streams, reader, index, clock, this.GetPrimaryKeyString());

    public Task<Result<BillAnswers>> RunAsync(BillCommands commands)
    {
        var waiting = new Waiting(commands.Items, new());
        _waiting.Enqueue(waiting);
        if (!_isRunning)
        {
            _isRunning = true;
            _ = RunUntilIdleAsync();
        }

        return waiting.Answer.Task;
    }

    public void Dispose() => _log.Dispose();

    private static void Answer(List<Waiting> requests, Result<BillAnswers> result)
    {
        var first = 0;
        foreach (var request in requests)
        {
            var count = request.Commands.Count;
            request.Answer.SetResult(result.Map(all => all with { Items = [.. all.Items.Skip(first).Take(count)] }));
            first += count;
        }
    }

    private async Task RunUntilIdleAsync()
    {
        while (TakeRequests() is { Count: > 0 } requests)
        {
            try
            {
                Answer(requests, await _log.RunAsync([.. requests.SelectMany(request => request.Commands)]));
            }
            catch (Exception failure)
            {
                requests.ForEach(request => request.Answer.TrySetException(failure));
            }
        }

        _isRunning = false;
    }

    private List<Waiting> TakeRequests()
    {
        List<Waiting> requests = [];
        var commands = 0;
        while (commands < CommandsInCommit && _waiting.TryDequeue(out var request))
        {
            requests.Add(request);
            commands += request.Commands.Count;
        }

        return requests;
    }

    private sealed record Waiting(
        IReadOnlyList<BillCommand> Commands,
        TaskCompletionSource<Result<BillAnswers>> Answer
    );
}
