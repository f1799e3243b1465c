using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.Server.Series;

namespace AuctionPlatform.Server.Bills;

/// <summary>
/// Decides the commands of one commit. It is told the earlier entries that bear on them, and sees its own.
/// </summary>
/// <param name="bidder">Whose bill it is.</param>
/// <param name="size">How many entries the bill has.</param>
/// <param name="lastAt">The time of the last of them.</param>
/// <param name="now">The time.</param>
internal sealed class BillDraft(string bidder, int size, DateTimeOffset lastAt, DateTimeOffset now)
{
    private static readonly Refusal KeyReused = ErrorCodes.IdempotencyKeyReused.Refuse(
        "This Idempotency-Key was already used, for another credit."
    );

    private DateTimeOffset _lastAt = lastAt;

    /// <summary>The entries that earlier requests made, by <see cref="RequestOf"/>.</summary>
    public Dictionary<string, StoredBillEntry> OfRequest { get; } = [];

    /// <summary>Each award's latest delivery or void, by round. Null if it has had none.</summary>
    public Dictionary<string, StoredBillEntry?> LatestOfAward { get; } = [];

    /// <summary>What draws have billed on each day that bears on a command. Null if nothing yet.</summary>
    public Dictionary<(string Series, DateOnly Day), DaySpending?> OfDay { get; } = [];

    public List<(StoredBillEntry Entry, string? Request)> Added { get; } = [];

    /// <summary>What tells a repeat of the command. A void needs nothing, as an award has only one.</summary>
    public static string? RequestOf(BillCommand command) => command.Id is null ? null : $"{command.Kind} {command.Id}";

    /// <summary>The days whose totals the command's line depends on.</summary>
    public static IEnumerable<(string Series, DateOnly Day)> DaysOf(BillCommand command) =>
        command is { Kind: not BillKind.Credit, Award.Draw: { } draw }
            ? (draw.Budget?.DaysAround(draw.Day) ?? [draw.Day]).Select(day => (draw.Series, day))
            : [];

    public Result<BillLine> Decide(BillCommand command)
    {
        var first = RequestOf(command) is { } request ? OfRequest.GetValueOrDefault(request) : null;
        return command.Kind switch
        {
            BillKind.Delivery => first?.Line ?? Deliver(command),
            BillKind.Void => Void(command),
            _ => Credit(command, first),
        };
    }

    private Result<BillLine> Deliver(BillCommand command)
    {
        if (command.Award is not { } award)
        {
            return SettledAwards.NoAward(command.Round!, bidder);
        }

        if (award.Billing != BillingBasis.Delivery)
        {
            return ErrorCodes.NotBilledByDelivery.Refuse(
                $"Round '{command.Round}' is billed by award, so it takes no deliveries. A credit can lower its bill."
            );
        }

        var latest = LatestOfAward[command.Round!];
        if (latest?.Entry.Kind == BillKind.Void)
        {
            return ErrorCodes.AwardVoided.Refuse($"The award of '{bidder}' in round '{command.Round}' was voided.");
        }

        var entry = NextEntry(command);
        var goesOn = latest?.Entry.By == entry.By && latest.Entry.At.UtcDateTime.Date == entry.At.UtcDateTime.Date;

        // Nearly every delivery of a draw is its first, and they would flood the activity.
        var isListed = !goesOn && award.Draw is null;
        var figures = award.Deliver(latest?.Figures.Delivered ?? Exact.Zero, command.Quantity, TotalsOf(award, latest));
        return Add(command, entry with { Id = command.Id, Listed = isListed ? true : null }, figures);
    }

    private BillLine Void(BillCommand command)
    {
        var latest = LatestOfAward[command.Round!];
        if (latest?.Entry.Kind == BillKind.Void)
        {
            return latest.Line;
        }

        var figures = command.Award!.Void(
            latest?.Figures.Delivered ?? Exact.Zero,
            command.Reason!,
            TotalsOf(command.Award, latest)
        );
        return Add(command, NextEntry(command), figures);
    }

    private Result<BillLine> Credit(BillCommand command, StoredBillEntry? first)
    {
        var figures = BilledAward.Credit(command.Credit!, command.Award);
        if (first is null)
        {
            return Add(command, NextEntry(command), figures);
        }

        return first.Figures == figures && first.Entry.Round == command.Round ? first.Line : KeyReused;
    }

    private DrawTotals? TotalsOf(BilledAward award, StoredBillEntry? latest) =>
        award.Draw is { } draw
            ? new(
                latest?.Figures.Billed ?? Exact.Zero,
                day => OfDay[(draw.Series, day)]?.Spent ?? Exact.Zero,
                OfDay[(draw.Series, draw.Day)]?.Waived ?? Exact.Zero
            )
            : null;

    private BillEntry NextEntry(BillCommand command)
    {
        // A webhook's receiver tells two credits apart by their times.
        var earliest = command.Kind == BillKind.Delivery ? _lastAt : _lastAt.AddMicroseconds(1);
        var at = now > earliest ? now : earliest;
        var draw = command.Kind == BillKind.Credit ? null : command.Award?.Draw;
        return new(bidder, size + Added.Count, at, command.Kind, command.By)
        {
            Round = command.Round,
            Series = draw?.Series,
            Day = draw?.Day,
        };
    }

    private BillLine Add(BillCommand command, BillEntry entry, BillFigures figures)
    {
        var added = new StoredBillEntry(entry, figures);
        var request = RequestOf(command);
        Added.Add((added, request));
        _lastAt = entry.At;
        if (request is not null)
        {
            OfRequest[request] = added;
        }

        if (entry.Kind != BillKind.Credit)
        {
            LatestOfAward[entry.Round!] = added;
        }

        if (DaySpending.Of(added) is { } spending)
        {
            OfDay[(spending.Series, spending.Day)] = spending;
        }

        return added.Line;
    }
}
