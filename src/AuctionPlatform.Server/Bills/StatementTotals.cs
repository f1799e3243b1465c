namespace AuctionPlatform.Server.Bills;

/// <summary>
/// The tables keep a currency as each round spelled it, so its spellings are joined when they are read.
/// </summary>
internal static class StatementTotals
{
    /// <summary>One total for each currency and direction, in that order. Money with no currency comes last.</summary>
    public static List<StatementTotal> Join(IEnumerable<StatementTotal> totals) =>
        [
            .. totals
                .GroupBy(total => (Currency: CurrencyLabel.Normalize(total.Currency), total.Direction))
                .Select(alike => new StatementTotal(
                    alike.Key.Currency,
                    alike.Key.Direction,
                    alike.Sum(total => total.Awards),
                    alike.Aggregate(Exact.Zero, (sum, total) => sum + total.Payment),
                    CurrencyLabel.SumCharges(alike.Select(total => total.Charge))
                ))
                .OrderBy(total => total.Currency is null)
                .ThenBy(total => total.Currency, StringComparer.Ordinal)
                .ThenBy(total => total.Direction),
        ];
}
