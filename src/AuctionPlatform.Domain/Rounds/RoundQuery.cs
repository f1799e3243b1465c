namespace AuctionPlatform.Domain.Rounds;

/// <summary>Which rounds a list shows. A round must meet every condition that is given.</summary>
public sealed record RoundQuery
{
    /// <summary>Only rounds that stand so now.</summary>
    public RoundStatus? Status { get; init; }

    /// <summary>Only rounds whose id or title holds this text, in any letter case.</summary>
    public string? Search { get; init; }

    /// <summary>Only rounds created in this period.</summary>
    public Period Period { get; init; } = Period.Always;

    /// <summary>Only rounds in which the asking bidder has bid, whether or not that bid still stands.</summary>
    public bool Mine { get; init; }

    /// <summary>Only the rounds of this series. Draws are in no other list.</summary>
    public string? Series { get; init; }
}
