namespace AuctionPlatform.EventStore;

/// <summary>A <see cref="GatheredCall{TQuestion, TAnswer}"/> whose callers all have the same question.</summary>
public sealed class SharedCall<T>(Func<Task<T>> ask)
{
    private readonly GatheredCall<ValueTuple, T> _call = new(_ => ask());

    public Task<T> JoinAsync() => _call.JoinAsync(default);
}
