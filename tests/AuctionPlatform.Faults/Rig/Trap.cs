namespace AuctionPlatform.Faults.Rig;

/// <summary>A mishap for the next commit that holds an event of the given type, from whichever node sends one first.</summary>
internal sealed class Trap(string eventType, Mishap mishap)
{
    private readonly TaskCompletionSource _sprung = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _claims;

    public string EventType => eventType;

    public Mishap Mishap => mishap;

    /// <summary>Runs while the commit is held, and is given the proxy that holds it.</summary>
    public Func<DatabaseProxy, Task> BeforeMishap { get; init; } = _ => Task.CompletedTask;

    public Task Sprung => _sprung.Task;

    public bool TryClaim() => Interlocked.Increment(ref _claims) == 1;

    public void Finish() => _sprung.SetResult();
}
