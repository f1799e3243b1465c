using System.CommandLine;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class StandingBidCommand
{
    private readonly Argument<string> _series = SeriesCommands.SeriesArgument();
    private readonly BidFlags _flags = new(
        amountHelp: "Your price for one unit, such as a click, in every round to come.",
        withdrawHelp: "Withdraw your standing bid from the rounds to come."
    );
    private readonly Option<Exact?> _budget = Flags.Number(
        "--budget",
        "The most that draws may bill you in each period. The default is that of your standing bid."
    );
    private readonly Option<BudgetPeriod?> _per = Flags.Choice<BudgetPeriod>(
        "--per",
        "The budget's period, in the series' zone."
    );
    private readonly Option<bool> _noBudget = Flags.Switch("--no-budget", "Lift your standing bid's budget.");

    public static Command Create(ServerFlags server)
    {
        var bid = new StandingBidCommand();
        var command = new Command("bid", "Set or withdraw your standing bid, which enters every later round.")
        {
            bid._series,
            bid._flags.Amount,
            bid._budget,
            bid._per,
            bid._noBudget,
        };
        return server
            .Bind(command.With(bid._flags.All), bid.RunAsync)
            .WithExamples(
                "auction series bid search 0.85 --budget 50 --per day --receipt receipt.json",
                "auction series bid weekly 0.60 --capacity 1000",
                "auction series bid weekly --withdraw"
            );
    }

    /// <summary>Null for a suspended bidder, which cannot read the series but may still see and withdraw its bid.</summary>
    private static async Task<SeriesView?> SeriesUnlessSuspendedAsync(ServerCall call, string id)
    {
        try
        {
            return await call.Client.GetSeriesAsync(id, call.Cancel);
        }
        catch (AuctionApiException refusal) when (refusal.Problem.Code == ErrorCodes.Suspended.Name)
        {
            return null;
        }
    }

    private async Task RunAsync(ServerCall call)
    {
        var setsBudget = call.Get(_budget) is not null || call.Get(_per) is not null || call.Get(_noBudget);
        call = _flags.Begin(call, setsBudget);
        using var file = _flags.OpenReceipt(call);
        var id = call.Get(_series);
        SeriesView? series;
        Task<Receipt> asked;
        if (call.Get(_flags.Amount) is { } written)
        {
            series = await call.Client.GetSeriesAsync(id, call.Cancel);
            asked = PlaceAsync(call, series, written);
        }
        else
        {
            series = await SeriesUnlessSuspendedAsync(call, id);
            asked = call.Get(_flags.Show)
                ? Receipts.CompareAsync(
                    call,
                    file,
                    SeriesEntry.NamePrefix + id,
                    call.Client.GetStandingBidAsync(id, call.Cancel)
                )
                : call.Client.WithdrawStandingBidAsync(
                    id,
                    Seen(call, series),
                    call.Get(_flags.IdempotencyKey),
                    call.Cancel
                );
        }

        var receipt = Receipts.Save(call, file, await call.WaitAsync(BidFlags.Waiting, asked));
        _flags.Print(call, receipt, [.. Describe(call, series, receipt), file?.Whereabouts ?? Receipts.Unsaved]);
    }

    private int? Seen(ServerCall call, SeriesView? series) => call.Get(_flags.Seen) ?? (series?.EntryCount - 1);

    private async Task<Receipt> PlaceAsync(ServerCall call, SeriesView series, string written)
    {
        var amount = BidFlags.ParseAmount(written);
        call.Note(Thousands.Check(written, series.Currency, series.Reserve));
        call.Note(TermWords.Publicity(series));
        call.Note(StakeReport.Doubt(series, amount));
        var earlier = await Receipts.IfAnyAsync(call.Client.GetStandingBidAsync(series.Id, call.Cancel));
        var standing = earlier is null ? null : SeriesBid.Of(earlier);
        var bid = new NewStandingBid(amount)
        {
            Capacity = _flags.Capacity.Read(call, series, amount, standing?.Capacity),
            Budget = BudgetOf(call, series, standing?.Budget),
        };
        return await call.Client.SetStandingBidAsync(
            series.Id,
            bid,
            Seen(call, series),
            call.Get(_flags.IdempotencyKey),
            call.Cancel
        );
    }

    // Whoever revises an amount seldom means to spend without limit.
    private Budget? BudgetOf(ServerCall call, SeriesView series, Budget? standing)
    {
        if (call.Get(_budget) is null && call.Get(_per) is null)
        {
            var kept = call.Get(_noBudget) ? null : standing;
            call.Note(
                kept is null
                    ? null
                    : $"Your budget of {SeriesWords.Budget(series, kept)} is kept; --no-budget lifts it."
            );
            return kept;
        }

        if (call.Get(_noBudget))
        {
            throw new CommandException("--no-budget cannot go with --budget or --per.");
        }

        Thousands.CheckSum(call.Parsed, _budget, series.Currency);
        return (call.Get(_budget) ?? standing?.Amount, call.Get(_per) ?? standing?.Per) is ({ } sum, { } per)
            ? new(sum, per)
            : throw new CommandException("A budget needs a sum and a period, as in --budget 50 --per day.");
    }

    private IEnumerable<string> Describe(ServerCall call, SeriesView? series, Receipt receipt)
    {
        var place = $"is entry {receipt.Index} of series '{call.Get(_series)}'";
        if (call.Get(_flags.Withdraw))
        {
            yield return $"The withdrawal by '{receipt.Bidder}' {place}.";
        }
        else
        {
            var bid = SeriesBid.Of(receipt);
            var amount = receipt.Amount is null ? (Exact?)null : Exact.Parse(receipt.Amount);
            var terms = series ?? new Terms { Goods = [] };
            yield return $"The standing bid of '{receipt.Bidder}' {place}: {SeriesWords.Bid(terms, bid, amount)}.";
            yield return bid.Budget is null ? SeriesWords.Exposure : $"{SeriesWords.Exposure} {SeriesWords.Shading}";
        }

        if (!call.Get(_flags.Show) && series?.LatestRound is { } latest)
        {
            yield return $"It holds from the next round. While '{latest}' is open, 'auction bid' changes your bid there.";
        }
    }
}
