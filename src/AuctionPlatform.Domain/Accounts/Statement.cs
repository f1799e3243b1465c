using System.Text.Json.Serialization;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Accounts;

/// <summary>A page of one bidder's awards, and its totals over all of them.</summary>
/// <param name="Bidder">Whose statement it is.</param>
/// <param name="Items">The awards of this page.</param>
/// <param name="Totals">One for each currency and direction.</param>
/// <param name="Next">What to pass as <c>after</c> for the next page, or null at the end.</param>
public sealed record Statement(
    string Bidder,
    IReadOnlyList<StatementLine> Items,
    IReadOnlyList<StatementTotal> Totals,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Next
)
{
    /// <summary>True when the read models had not caught up, so the latest awards may be missing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Stale { get; init; }
}

/// <summary>One award. In a sale the bidder owes the charge; in procurement it is owed it.</summary>
public sealed record StatementLine(
    string Round,
    string? Title,
    DateTimeOffset SettledAt,
    int Rank,
    IReadOnlyList<string> Goods,
    Exact Weight,
    Exact Amount,
    Exact Payment,
    string Charge,
    string? Currency,
    Direction Direction
)
{
    /// <summary>What one unit of the weight is, if the round says.</summary>
    public string? Unit { get; init; }

    /// <summary>If the line is the sum of awards in pruned rounds, how many. Only its time and money then mean anything.</summary>
    public int? Pruned { get; init; }
}

/// <summary>
/// The sum of a bidder's awards in one currency and direction. Money owed is never netted against money due.
/// </summary>
public sealed record StatementTotal(string? Currency, Direction Direction, long Awards, Exact Payment, string Charge);
