using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>What rounds must share for one reserve to mean the same in each, however their labels are spelled.</summary>
/// <param name="Currency">As totals are kept under it.</param>
/// <param name="Direction">The rounds' direction.</param>
/// <param name="Units">The same for "Click" and "clicks".</param>
public readonly record struct Market(string? Currency, Direction Direction, string Units)
{
    public static Market Of(string? currency, Direction direction, string? unit) =>
        new(CurrencyLabel.Normalize(currency), direction, UnitWords.Units("", unit?.Trim().ToLowerInvariant()));

    public static Market Of(Terms terms) => Of(terms.Currency, terms.Direction, terms.Unit);

    public static Market Of(BacktestRow row) => Of(row.Currency, row.Direction, row.Unit);
}
