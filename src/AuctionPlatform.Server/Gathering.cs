namespace AuctionPlatform.Server;

/// <summary>Requests that wait in a grain for its next commit, which answers many together.</summary>
/// <param name="mostInCommit">How large a commit's requests may be in all. A larger one goes alone.</param>
/// <param name="sizeOf">How large one is.</param>
internal sealed class Gathering<TRequest, TAnswer>(int mostInCommit, Func<TRequest, int> sizeOf)
    where TAnswer : class
{
    private readonly Queue<Waiting> _waiting = new();

    public bool IsEmpty => _waiting.Count == 0;

    public Task<Result<TAnswer>> Add(TRequest request)
    {
        var waiting = new Waiting(request, new());
        _waiting.Enqueue(waiting);
        return waiting.Answer.Task;
    }

    /// <summary>Runs the oldest requests, and gives each its answer or the failure.</summary>
    public async Task AnswerSomeAsync(Func<List<TRequest>, Task<Result<TAnswer>[]>> run)
    {
        var taken = TakeSome();
        if (taken.Count == 0)
        {
            return;
        }

        try
        {
            var answers = await run(taken.ConvertAll(one => one.Request));
            foreach (var (place, one) in taken.Index())
            {
                one.Answer.SetResult(answers[place]);
            }
        }
        catch (Exception failure)
        {
            taken.ForEach(one => one.Answer.TrySetException(failure));
        }
    }

    private List<Waiting> TakeSome()
    {
        List<Waiting> taken = [];
        var size = 0;
        while (_waiting.TryPeek(out var next))
        {
            size += sizeOf(next.Request);
            if (size > mostInCommit && taken.Count > 0)
            {
                break;
            }

            taken.Add(_waiting.Dequeue());
        }

        return taken;
    }

    private sealed record Waiting(TRequest Request, TaskCompletionSource<Result<TAnswer>> Answer);
}
