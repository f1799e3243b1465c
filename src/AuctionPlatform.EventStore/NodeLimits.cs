namespace AuctionPlatform.EventStore;

/// <summary>
/// The bound on each of a node's queues. Work past one is refused with 503. Limits on input are in
/// <see cref="Mechanisms.Limits"/>.
/// </summary>
public static class NodeLimits
{
    /// <summary>Computations of one kind that wait for a thread.</summary>
    public const int WaitingComputations = 256;

    /// <summary>Backtests running at once.</summary>
    public const int Backtests = 8;

    /// <summary>Those of them that one account may have.</summary>
    public const int BacktestsOfOneCaller = 2;

    /// <summary>Events waiting for a commit, in each of the journal's two lanes.</summary>
    public const int JournalQueueBytes = 64 * 1024 * 1024;

    /// <summary>An append above this size commits in the journal's second lane, where no bid waits for it.</summary>
    public const int SmallAppendBytes = 128 * 1024;

    /// <summary>A batch takes no further stream once it is this large.</summary>
    public const int JournalBatchBytes = 2 * 1024 * 1024;

    /// <summary>Rounds that one silo's sweep is waking at once.</summary>
    public const int RoundsWaking = 128;

    /// <summary>A page of a list ends early once its items are this large.</summary>
    public const int PageBytes = 8 * 1024 * 1024;

    /// <summary>The text of the large rounds whose terms a node keeps for its lists.</summary>
    public const int ListedTermsBytes = 32 * 1024 * 1024;

    /// <summary>A message between nodes. The largest is one entry of the largest round, escaped once more.</summary>
    public const int MessageBytes = 3 * Mechanisms.Limits.StoredRoundBytes;
}
