using System.Text.Json.Serialization;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Accounts;

/// <summary>A page of the awards that were settled in a period, and the totals of the whole period.</summary>
/// <param name="Items">The awards of this page, in order of settlement and then of rank.</param>
/// <param name="Totals">One for each currency and direction. Empty if they were not asked for.</param>
/// <param name="Next">What to pass as <c>after</c> for the next page, or null at the end.</param>
public sealed record Charges(
    IReadOnlyList<ChargeLine> Items,
    IReadOnlyList<StatementTotal> Totals,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Next
)
{
    /// <summary>True when the read models had not caught up, so the latest awards may be missing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Stale { get; init; }
}

/// <summary>One award to bill. In a sale the bidder owes the charge; in procurement it is owed it.</summary>
public sealed record ChargeLine
{
    /// <summary>The round's id.</summary>
    public required string Round { get; init; }

    /// <summary>The round's title, if it has one.</summary>
    public string? Title { get; init; }

    /// <summary>The bidder's id.</summary>
    public required string Bidder { get; init; }

    /// <summary>The bidder's name; its id if it has no account, as in an instant round.</summary>
    public required string Name { get; init; }

    /// <summary>When the round settled.</summary>
    public required DateTimeOffset At { get; init; }

    /// <summary>Whether the bidder pays or is paid.</summary>
    public required Direction Direction { get; init; }

    /// <summary>The round's label for money, or null if it has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public string? Currency { get; init; }

    /// <summary>The weight of the bidder's bundle.</summary>
    public required Exact Weight { get; init; }

    /// <summary>What one unit of that weight is, if the round says.</summary>
    public string? Unit { get; init; }

    /// <summary>The payment, exact.</summary>
    public required Exact Payment { get; init; }

    /// <summary>The payment rounded in the bidder's favour: the sum to bill.</summary>
    public required string Charge { get; init; }

    /// <summary>If the line is the sum of awards in pruned rounds, how many. Its round is then empty.</summary>
    public int? Pruned { get; init; }
}

/// <summary>Which charges a list shows.</summary>
public sealed record ChargeQuery
{
    /// <summary>Only awards settled in this period.</summary>
    public Period Period { get; init; } = Period.Always;

    /// <summary>Only this bidder's. A bidder always gets only its own.</summary>
    public string? Bidder { get; init; }

    /// <summary>Whether to add up the period. The later pages of a list can do without.</summary>
    public bool Totals { get; init; } = true;
}
