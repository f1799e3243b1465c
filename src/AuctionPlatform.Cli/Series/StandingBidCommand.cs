using System.CommandLine;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class StandingBidCommand
{
    private readonly Argument<string> _series = SeriesCommands.SeriesArgument();
    private readonly Argument<string?> _amount = new("amount")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "Your price for one unit, such as a click, in every round to come.",
    };
    private readonly Option<Exact?> _budget = Flags.Number(
        "--budget",
        "The most that draws may bill you in each period. The default is that of your standing bid."
    );
    private readonly Option<BudgetPeriod?> _per = Flags.Choice<BudgetPeriod>(
        "--per",
        "The budget's period, in the series' zone."
    );
    private readonly Option<bool> _noBudget = Flags.Switch("--no-budget", "Lift your standing bid's budget.");
    private readonly Option<bool> _withdraw = Flags.Switch(
        "--withdraw",
        "Withdraw your standing bid from the rounds to come."
    );
    private readonly Option<bool> _show = Flags.Switch(
        "--show",
        "Fetch the receipt of your standing bid, and change nothing."
    );
    private readonly Option<string?> _receipt = Flags.Text(
        "--receipt",
        "file",
        "Save the receipt, for 'auction verify'. An earlier one is kept beside it."
    );
    private readonly Option<string?> _idempotencyKey = Flags.Text(
        "--idempotency-key",
        "text",
        "Run again with the same text, the command adds no second entry."
    );
    private readonly Option<int?> _seen = Flags.Count(
        "--seen",
        "Refuse if your bid changed after the entry with this index. The default is the latest."
    );
    private readonly LogKeyFlag _logKey = new("--log-key", isRequired: false);
    private readonly CapacityFlags _capacity = new();

    public static Command Create(ServerFlags server)
    {
        var bid = new StandingBidCommand();
        var command = new Command("bid", "Set or withdraw your standing bid, which enters every later round.")
        {
            bid._series,
            bid._amount,
            bid._budget,
            bid._per,
            bid._noBudget,
            bid._withdraw,
            bid._show,
            bid._receipt,
            bid._idempotencyKey,
            bid._seen,
            bid._logKey.Option,
        };
        return server
            .Bind(command.With(bid._capacity.All), bid.RunAsync)
            .WithExamples(
                "auction series bid search 0.85 --budget 50 --per day --receipt receipt.json",
                "auction series bid weekly 0.60 --capacity 1000",
                "auction series bid weekly --withdraw"
            );
    }

    private static async Task<SeriesBid?> StandingAsync(ServerCall call, string series)
    {
        try
        {
            return SeriesBid.Of(await call.Client.GetStandingBidAsync(series, call.Cancel));
        }
        catch (AuctionApiException none) when (none.Problem.Code == ErrorCodes.BidNotFound.Name)
        {
            return null;
        }
    }

    private async Task RunAsync(ServerCall call)
    {
        var setsLimits =
            _capacity.AreGiven(call)
            || call.Get(_budget) is not null
            || call.Get(_per) is not null
            || call.Get(_noBudget);
        BidCommand.CheckUsage(
            call.Get(_amount),
            call.Get(_withdraw),
            call.Get(_show),
            call.Get(_idempotencyKey),
            setsLimits ? "A capacity or a budget" : null
        );
        if (_logKey.ReadIfGiven(call.Parsed) is { } logKey)
        {
            call = call with { Client = call.Client.WithLogKey(logKey) };
        }

        using var file = ReceiptFile.Open(call.Get(_receipt), call.Shell);
        var series = await call.Client.GetSeriesAsync(call.Get(_series), call.Cancel);
        var sent = await call.WaitAsync("Waiting for the receipt", SendAsync(call, series));
        var receipt = file?.Fuller(sent) ?? sent;
        BidCommand.Save(call, file, receipt);
        call.Print(receipt, () =>
            call.Get(_receipt) == "-" ? JsonText.Of(receipt) : TerminalText.Lines(Describe(call, series, receipt, file))
        );
    }

    private async Task<Receipt> SendAsync(ServerCall call, SeriesView series)
    {
        var seen = call.Get(_seen) ?? series.EntryCount - 1;
        if (call.Get(_amount) is not { } written)
        {
            return await (
                call.Get(_show)
                    ? call.Client.GetStandingBidAsync(series.Id, call.Cancel)
                    : call.Client.WithdrawStandingBidAsync(series.Id, seen, call.Get(_idempotencyKey), call.Cancel)
            );
        }

        var amount = BidCommand.Amount(written);
        call.Note(Thousands.Check(written, series.Currency, series.Reserve));
        call.Note(TermWords.Publicity(series));
        var standing = await StandingAsync(call, series.Id);
        call.Note(StakeReport.Doubt(series, amount));
        var bid = new NewStandingBid(amount)
        {
            Capacity = _capacity.Read(call, series, amount, standing?.Capacity),
            Budget = BudgetOf(call, series, standing?.Budget),
        };
        return await call.Client.SetStandingBidAsync(series.Id, bid, seen, call.Get(_idempotencyKey), call.Cancel);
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

        Thousands.Check(call.Parsed, _budget, series.Currency);
        return (call.Get(_budget) ?? standing?.Amount, call.Get(_per) ?? standing?.Per) is ({ } sum, { } per)
            ? new(sum, per)
            : throw new CommandException("A budget needs a sum and a period, as in --budget 50 --per day.");
    }

    private IEnumerable<string> Describe(ServerCall call, SeriesView series, Receipt receipt, ReceiptFile? file)
    {
        var place = $"is entry {receipt.Index} of series '{series.Id}'";
        if (call.Get(_withdraw))
        {
            yield return $"The withdrawal by '{receipt.Bidder}' {place}.";
        }
        else
        {
            var bid = SeriesBid.Of(receipt);
            var amount = receipt.Amount is null ? (Exact?)null : Exact.Parse(receipt.Amount);
            yield return $"The standing bid of '{receipt.Bidder}' {place}: {SeriesWords.Bid(series, bid, amount)}.";
            yield return bid.Budget is null ? SeriesWords.Exposure : $"{SeriesWords.Exposure} {SeriesWords.Shading}";
        }

        if (!call.Get(_show) && series.LatestRound is { } latest)
        {
            yield return $"It holds from the next round. While '{latest}' is open, 'auction bid' changes your bid there.";
        }

        yield return file is null
            ? "Its receipt was not saved; --receipt FILE does that."
            : $"Its receipt is in {file.Name}.";
    }
}
