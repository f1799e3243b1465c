using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Rounds;

/// <summary>What is wanted of a round's log.</summary>
/// <param name="Round">The round's id.</param>
/// <param name="Topic">With the log it must decide the result, since equal questions share one.</param>
/// <param name="Entries">How many of the first entries to read, if not all.</param>
internal sealed record RoundQuestion(string Round, object? Topic, int? Entries = null);

/// <summary>Reads a round's log for a request: access first, then the caller's turn, and only then the work.</summary>
internal sealed class StoredRoundReader(RoundLoader loader, RoundService rounds, StreamSizes sizes, Lanes lanes)
{
    private readonly SharedWork<object> _answers = new(mostKept: 4);

    public async Task<Result<T>> AnswerAsync<T>(
        Caller caller,
        RoundQuestion question,
        Func<StoredRound, CancellationToken, Task<Result<T>>> answer,
        CancellationToken cancel
    )
        where T : class
    {
        var id = question.Round;
        if (!Ids.IsValid(id))
        {
            return Refusal.UnknownRound(id);
        }

        if (!caller.IsStaff && (await rounds.ViewAsync(caller, id)).Refusal is { } refusal)
        {
            return refusal;
        }

        var size = (await sizes.OfAsync([Streams.OfRound(id)])).Values.SingleOrDefault();
        var isLarge = Workers.IsLong(Math.Min(size, question.Entries ?? size));

        if (isLarge)
        {
            await AdmittedRequest.CountAsLargeAsync();
        }

        // A small round is read anew for each request, which finds a changed row at once.
        var key = (typeof(T), question, size);
        var answering = _answers.RunAsync(key, ReadOnceAsync, keep: isLarge, cancel);
        if (isLarge)
        {
            // Large logs have a lane of their own.
            await AdmittedRequest.WaitOutsideAsync(answering);
        }

        return (await answering).Map(value => (T)value);

        async Task<Result<object>> ReadOnceAsync(CancellationToken stop)
        {
            var result = await InTurnAsync(caller, isLarge, () => ReadAsync(question, answer, stop), stop);
            return new(result.Value, result.Refusal);
        }
    }

    /// <summary>Does work on a large log only within the caller's share of such work.</summary>
    public async Task<Result<T>> InTurnAsync<T>(
        Caller caller,
        bool isLarge,
        Func<Task<Result<T>>> work,
        CancellationToken cancel
    )
        where T : class
    {
        var turn = isLarge ? await lanes.LargeLogs.EnterAsync(caller, cancel) : null;
        if (turn is { Refused: true })
        {
            return turn.Refusal;
        }

        using var lease = turn?.Value;
        return await work();
    }

    /// <summary>For a caller whose access is checked, and whose turn it is.</summary>
    public async Task<Result<T>> ReadAsync<T>(
        RoundQuestion question,
        Func<StoredRound, CancellationToken, Task<Result<T>>> answer,
        CancellationToken cancel
    )
        where T : class
    {
        var loaded = await loader.LoadForRequestAsync(question.Round, question.Entries, cancel);
        if (loaded.Refused)
        {
            return loaded.Refusal;
        }

        using var history = loaded.Value;
        return await answer(history, cancel);
    }
}
