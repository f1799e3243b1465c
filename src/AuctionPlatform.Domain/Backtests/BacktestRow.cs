using System.Text.Json.Serialization;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Backtests;

/// <summary>What the chosen rounds of one currency, direction and unit come to under one combination of terms.</summary>
/// <param name="Reserve">The reserve tried, or null for each round's own.</param>
/// <param name="MaxWinners">The number of winners tried, or null for each round's own.</param>
/// <param name="Mechanism">The mechanism tried, or null for each round's own.</param>
/// <param name="Currency">The rounds' currency, or null for those that have none.</param>
/// <param name="Direction">The rounds' direction.</param>
/// <param name="Rounds">How many rounds the totals cover.</param>
/// <param name="Revenue">The sum of their payments: in procurement, what the buyer pays out.</param>
/// <param name="Welfare">The sum of their welfare.</param>
public sealed record BacktestRow(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] Exact? Reserve,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] int? MaxWinners,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Mechanism,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Currency,
    Direction Direction,
    long Rounds,
    Exact Revenue,
    Exact Welfare
)
{
    /// <summary>The rounds' unit of weight; absent for those that have none.</summary>
    public string? Unit { get; init; }

    /// <summary>In procurement, the weight of the goods that nobody gets, and that so cost nothing; absent if none.</summary>
    public Exact? Unbought { get; init; }

    /// <summary>How many rounds are left out, being damaged or unable to take these terms; absent if none.</summary>
    public long? Skipped { get; init; }

    /// <summary>Whether these are the totals that the rounds really had.</summary>
    [JsonIgnore]
    public bool IsAsRecorded => Reserve is null && MaxWinners is null && Mechanism is null;
}

/// <summary>How far a backtest has come.</summary>
/// <param name="Done">The rounds replayed so far.</param>
/// <param name="Total">The rounds chosen; 0 until they are counted.</param>
public sealed record BacktestProgress(long Done, long Total);

/// <summary>The names of the server-sent events of a backtest.</summary>
public static class BacktestEvents
{
    /// <summary>Its data is a <see cref="BacktestProgress"/>.</summary>
    public const string Progress = "progress";

    /// <summary>The last event. Its data is the list of rows.</summary>
    public const string Result = "result";

    /// <summary>The last event, in place of the result. Its data is a problem.</summary>
    public const string Problem = "problem";
}
