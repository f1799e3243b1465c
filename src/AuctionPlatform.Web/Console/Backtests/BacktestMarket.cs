using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Backtests;

/// <summary>A backtest's rows of one currency, direction and unit: one chart.</summary>
/// <param name="Rows">The first is as recorded. Each other has a reserve.</param>
/// <param name="LatestRound">The round whose goods and other terms a new one starts from.</param>
public sealed record BacktestMarket(IReadOnlyList<BacktestRow> Rows, string LatestRound)
{
    public BacktestRow Recorded => Rows[0];

    public bool IsSale => Recorded.Direction == Direction.Sale;

    public IEnumerable<BacktestRow> Tried => Rows.Skip(1);

    /// <summary>One for each number of winners, each by rising reserve.</summary>
    public IReadOnlyList<BacktestRow[]> Lines =>
        [.. Tried.GroupBy(row => row.MaxWinners).Select(line => line.ToArray())];

    public static string WinnersOf(BacktestRow row) =>
        row.MaxWinners switch
        {
            null => "Winners as recorded",
            BacktestPages.AllWinners => "All share",
            var winners => PlainWords.Count(winners.Value, "winner"),
        };

    /// <summary>The form of a new round on a row's terms.</summary>
    public string LinkTo(BacktestRow row) =>
        Links.With(
            "/new-round",
            ("like", LatestRound),
            ("reserve", TypedNumber.Write(row.Reserve)),
            ("maxWinners", row.MaxWinners == BacktestPages.AllWinners ? "all" : row.MaxWinners),
            ("mechanism", row.Mechanism)
        );

    public string Figure(Exact total) => BacktestWords.Figure(total, Recorded);

    public bool BuysLess(BacktestRow row) => (row.Unbought ?? Exact.Zero) > (Recorded.Unbought ?? Exact.Zero);

    public static string Unbought(BacktestRow row) => $"{Words.Units(row.Unbought ?? Exact.Zero, row.Unit)} unbought";

    public string Money(Exact amount) => $"{Figure(amount)} {Recorded.Currency}".TrimEnd();

    public string Describe(BacktestRow row) =>
        $"{WinnersOf(row)}, reserve {Words.Number(row.Reserve)}: "
        + $"{Money(row.Revenue)}, welfare {Figure(row.Welfare)}"
        + (row.Unbought is null ? "" : $", {Unbought(row)}")
        + (row.Rounds == Recorded.Rounds ? "" : $", in only {PlainWords.Count(row.Rounds, "round")}");
}
