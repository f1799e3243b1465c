namespace AuctionPlatform.Server.Deadlines;

/// <summary>A bid or a withdrawal, from its first bytes on this node until its round has answered.</summary>
internal sealed class BidArrival(BidIntake intake, string round) : IDisposable
{
    private static readonly AsyncLocal<BidArrival?> OfRequest = new();

    public string Round => round;

    /// <summary>When the last of it had come. Null until then, so a slow sender gains nothing.</summary>
    public DateTimeOffset? At { get; set; }

    /// <summary>The bidders whose withdrawals from the round came after it, and got ahead. It may be one of theirs.</summary>
    public HashSet<string>? OvertakenBy { get; set; }

    public LinkedListNode<BidArrival>? Node { get; set; }

    /// <summary>The current request's arrival, if it is one for this round.</summary>
    public static BidArrival? For(string round) =>
        OfRequest.Value is { } arrival && arrival.Round == round ? arrival : null;

    /// <summary>Makes this the current request's for the rest of the calling method.</summary>
    public void MakeCurrent() => OfRequest.Value = this;

    public void Dispose() => intake.End(this);
}
