using System.Text.Json.Serialization;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Bills;

/// <summary>What a line of a bill is for.</summary>
public enum BillKind
{
    /// <summary>A win in a round that is billed by award.</summary>
    Award,

    /// <summary>Units that were reported under an award.</summary>
    Delivery,

    /// <summary>All that an award had billed, taken back.</summary>
    Void,

    /// <summary>A sum by which an operator lowered the bill.</summary>
    Credit,
}

/// <summary>One line of a bill. In a sale the bidder owes its amount; in procurement it is owed it.</summary>
public sealed record BillLine
{
    /// <summary>The bidder's id.</summary>
    public required string Bidder { get; init; }

    /// <summary>When it was entered; for an award, when its round settled.</summary>
    public required DateTimeOffset At { get; init; }

    /// <summary>What it is for.</summary>
    public required BillKind Kind { get; init; }

    /// <summary>The round's id. A credit may have none, and a sum of pruned awards has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public string? Round { get; init; }

    /// <summary>Whether the bidder pays or is paid.</summary>
    public required Direction Direction { get; init; }

    /// <summary>The label for money, spelled as in the totals, or null if there is none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public string? Currency { get; init; }

    /// <summary>An award's weight, or the units that a delivery reported.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public Exact? Quantity { get; init; }

    /// <summary>The sum billed. That of a void or a credit is negative.</summary>
    public required string Amount { get; init; }

    /// <summary>Why a void or a credit was entered.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public string? Reason { get; init; }

    /// <summary>The operator who entered it. An award has none.</summary>
    public string? By { get; init; }

    /// <summary>A delivery's id.</summary>
    public string? Id { get; init; }

    /// <summary>Its place in the bill's log, from 0. An award has none.</summary>
    public int? Index { get; init; }

    /// <summary>For a delivery, the units that its whole award was forecast to bring.</summary>
    public Exact? Forecast { get; init; }

    /// <summary>If the line is the sum of awards in pruned rounds, how many. Its round is then null.</summary>
    public int? Pruned { get; init; }

    /// <summary>The line of a winner in a round that is billed by award.</summary>
    internal static BillLine Of(string round, DateTimeOffset settledAt, Terms terms, Award award) =>
        new()
        {
            Bidder = award.Bidder,
            At = settledAt,
            Kind = BillKind.Award,
            Round = round,
            Direction = terms.Direction,
            Currency = CurrencyLabel.Normalize(terms.Currency),
            Quantity = award.Weight,
            Amount = award.Charge ?? "",
        };

    /// <summary>The line of an entry in a bill's log.</summary>
    public static BillLine Of(BillEntry entry, BillFigures figures) =>
        new()
        {
            Bidder = entry.Bidder,
            At = entry.At,
            Kind = entry.Kind,
            Round = entry.Round,
            Direction = figures.Direction,
            Currency = figures.Currency,
            Quantity = figures.Quantity,
            Amount = figures.Amount,
            Reason = figures.Reason,
            By = entry.By,
            Id = entry.Id,
            Index = entry.Index,
            Forecast = entry.Kind == BillKind.Delivery ? figures.Forecast : null,
        };
}

/// <summary>The sum of the lines in one currency and direction. Money owed is never netted against money due.</summary>
public sealed record BillTotal(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Currency,
    Direction Direction,
    string Amount
)
{
    /// <summary>One total for each currency and direction, in that order. Money with no currency comes last.</summary>
    public static IReadOnlyList<BillTotal> Join(IEnumerable<BillTotal> parts) =>
        [
            .. parts
                .GroupBy(part => (Currency: CurrencyLabel.Normalize(part.Currency), part.Direction))
                .Select(alike => new BillTotal(
                    alike.Key.Currency,
                    alike.Key.Direction,
                    CurrencyLabel.SumCharges(alike.Select(part => part.Amount))
                ))
                .OrderBy(total => total.Currency is null)
                .ThenBy(total => total.Currency, StringComparer.Ordinal)
                .ThenBy(total => total.Direction),
        ];
}

/// <summary>A page of a period's bill lines, and the totals of the whole period.</summary>
/// <param name="Items">The lines of this page, oldest first.</param>
/// <param name="Totals">One for each currency and direction. Empty if they were not asked for.</param>
/// <param name="Next">What to pass as <c>after</c> for the next page, or null at the end.</param>
public sealed record BillPage(
    IReadOnlyList<BillLine> Items,
    IReadOnlyList<BillTotal> Totals,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Next
)
{
    /// <summary>True when the read models had not caught up, so the latest lines may be missing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Stale { get; init; }
}

/// <summary>Which lines a list of bills shows.</summary>
public sealed record BillQuery
{
    /// <summary>Only those dated in this period.</summary>
    public Period Period { get; init; } = Period.Always;

    /// <summary>Only this bidder's. A bidder always gets only its own.</summary>
    public string? Bidder { get; init; }

    /// <summary>Whether to add up the period. The later pages of a list can do without.</summary>
    public bool Totals { get; init; } = true;
}
