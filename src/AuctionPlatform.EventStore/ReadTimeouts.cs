namespace AuctionPlatform.EventStore;

/// <summary>How long a request waits for a read that it can do without, before it gives a lesser answer.</summary>
public sealed record ReadTimeouts
{
    /// <summary>For the read models to cover what is committed. A list then says that it is stale.</summary>
    public TimeSpan CatchUp { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>The same, on a bidder's way to its bid, and for a period that they seem to cover already.</summary>
    public TimeSpan BriefCatchUp { get; init; } = TimeSpan.FromMilliseconds(350);

    /// <summary>For the read models to say that a round is hidden. Its own log then says.</summary>
    public TimeSpan HiddenRound { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>For a bidder's last amount. The console then does not question a bid that is far from it.</summary>
    public TimeSpan LastAmount { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>For each query of the readiness check. The node is then not ready.</summary>
    public TimeSpan Readiness { get; init; } = TimeSpan.FromSeconds(3);
}
