using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>A request to correct a round that is scheduled or open. A field that is absent stays as it is.</summary>
/// <param name="Reason">Why, for the bidders and the log.</param>
public sealed record Amendment(string Reason)
{
    /// <summary>A later deadline.</summary>
    public DateTimeOffset? ClosesAt { get; init; }

    /// <summary>A new title.</summary>
    public string? Title { get; init; }

    /// <summary>A new description.</summary>
    public string? Description { get; init; }

    /// <summary>Lines to add to the roster.</summary>
    public IReadOnlyList<RosterLine>? Invite { get; init; }

    /// <summary>The whole new list of goods. If it differs, every standing bid is void.</summary>
    public IReadOnlyList<Good>? Goods { get; init; }

    /// <summary>A new reserve. If it differs, every standing bid is void.</summary>
    public Exact? Reserve { get; init; }
}

/// <summary>An amendment as a round shows it. The round's terms have the new values.</summary>
/// <param name="Index">Its entry's place in the log.</param>
/// <param name="At">When it was made.</param>
/// <param name="Reason">Why.</param>
/// <param name="Changes">The names of the fields that it changed.</param>
/// <param name="VoidsBids">Whether the bids before it are void.</param>
public sealed record AmendmentView(
    int Index,
    DateTimeOffset At,
    string Reason,
    IReadOnlyList<string> Changes,
    bool VoidsBids
)
{
    /// <summary>The view of an entry.</summary>
    public static AmendmentView Of(Amended entry) =>
        new(entry.Index, entry.At, entry.Reason, entry.Changes(), entry.VoidsBids());
}
