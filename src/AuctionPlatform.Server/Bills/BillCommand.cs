using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server.Series;

namespace AuctionPlatform.Server.Bills;

/// <summary>One line that an operator asks for, with the verified award that it is about.</summary>
/// <param name="Kind">A delivery, a void or a credit.</param>
/// <param name="By">The operator.</param>
[Alias("bill-command")]
internal sealed record BillCommand(BillKind Kind, string By)
{
    public string? Round { get; init; }

    public BilledAward? Award { get; init; }

    /// <summary>A delivery's id, or a credit's idempotency key.</summary>
    public string? Id { get; init; }

    public Exact Quantity { get; init; }

    /// <summary>The reason for a void.</summary>
    public string? Reason { get; init; }

    public NewCredit? Credit { get; init; }
}

/// <summary>Commands for one bill, which are decided in order and commit together.</summary>
[Alias("bill-commands")]
internal sealed record BillCommands(IReadOnlyList<BillCommand> Items);

/// <summary>For each command its line, or why it has none; and what the days of their draws have now billed.</summary>
[Alias("bill-answers")]
public sealed record BillAnswers(IReadOnlyList<Result<BillLine>> Items, IReadOnlyList<DaySpending> Spending);
