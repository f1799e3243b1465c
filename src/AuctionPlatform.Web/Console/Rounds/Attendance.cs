namespace AuctionPlatform.Web.WebConsole.Rounds;

/// <summary>How a round's invited bidders stand. It is for staff alone.</summary>
/// <param name="Unregistered">The invited ids that have no account.</param>
/// <param name="YetToBid">Those with no standing bid; null if the round's log was not read.</param>
public sealed record Attendance(IReadOnlyList<string> Unregistered, IReadOnlyList<string>? YetToBid)
{
    /// <summary>For a round with no roster.</summary>
    public static Attendance None { get; } = new([], null);
}
