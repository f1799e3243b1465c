namespace AuctionPlatform.EventStore;

/// <summary>
/// One call at a time answers all the questions that have gathered since the last began. So every answer is newer than
/// its question, and a crowd costs few calls.
/// </summary>
/// <param name="ask">Answers some questions together.</param>
/// <param name="pause">Awaited before each call, while questions still gather.</param>
public sealed class GatheredCall<TQuestion, TAnswer>(Func<List<TQuestion>, Task<TAnswer>> ask, Func<Task>? pause = null)
{
    private readonly Lock _lock = new();
    private List<TQuestion> _gathered = [];
    private Task _latest = Task.CompletedTask;
    private Task<TAnswer>? _next;

    public Task<TAnswer> JoinAsync(TQuestion question)
    {
        lock (_lock)
        {
            _gathered.Add(question);
            if (_next is null)
            {
                var before = _latest;
                _next = Task.Run(() => AskAfterAsync(before));
                _latest = _next;
            }

            return _next;
        }
    }

    private async Task<TAnswer> AskAfterAsync(Task before)
    {
        await before.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await (pause?.Invoke() ?? Task.CompletedTask);

        List<TQuestion> questions;
        lock (_lock)
        {
            questions = _gathered;
            _gathered = [];
            _next = null;
        }

        return await ask(questions);
    }
}
