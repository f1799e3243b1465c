using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Series;

namespace AuctionPlatform.Server.Bills;

/// <summary>
/// Deliveries, voids and credits, for the API and the console alike. Each route checks that the caller is an operator.
/// Bad input throws <see cref="InvalidAuctionException"/>.
/// </summary>
internal sealed class BillService(
    IGrainFactory grains,
    SettledAwards awards,
    ChargeService charges,
    BillQueries bills,
    WriterPace pace,
    DatabaseFormat format
)
{
    private const int IdCharacters = 200;

    /// <summary>A passing failure refuses the whole report, which is safe to send again.</summary>
    public async Task<Result<DeliveryAnswers>> DeliverAsync(Caller caller, DeliveryReport report)
    {
        var items = report.Items;
        if (items.Count > DeliveryReport.MostItems)
        {
            return ErrorCodes.PastLimit.Refuse(
                FormattableString.Invariant(
                    $"The report has {items.Count:N0} deliveries, past the limit of {DeliveryReport.MostItems:N0}."
                )
            );
        }

        if (format.RefuseBelow(3, "A delivery") is { } tooEarly)
        {
            return tooEarly;
        }

        await pace.WaitAsync(items.Count);
        var lines = new Result<BillLine>[items.Count];
        var rounds = await awards.OfDrawsAsync(items.Select(item => item.Round));
        List<(int Place, BillCommand Command)> commands = [];
        foreach (var (place, item) in items.Index())
        {
            var command = await CommandOfAsync(caller, item, rounds);
            if (command.Refused)
            {
                lines[place] = command.Refusal;
            }
            else
            {
                commands.Add((place, command.Value));
            }
        }

        var spending = await Task.WhenAll(
            commands.GroupBy(one => items[one.Place].Bidder).Select(own => SendAsync(own.Key, [.. own], lines))
        );
        await TellSeriesAsync(spending.SelectMany(days => days));

        // The bill knows only that there is no award, and the round's own refusal says why.
        foreach (var (place, command) in commands.Where(one => lines[one.Place].Refused))
        {
            lines[place] = rounds[command.Round!].Refusal ?? lines[place].Refusal!;
        }

        if (Array.Find(lines, line => line.Refusal?.Kind == RefusalKind.Unavailable) is { Refused: true } away)
        {
            return away.Refusal;
        }

        return new DeliveryAnswers([.. items.Zip(lines, AnswerOf)]);
    }

    /// <summary>An award has one void, so a repeat gets that one.</summary>
    public async Task<Result<BillLine>> VoidAsync(Caller caller, string round, string bidder, string reason)
    {
        CheckReason(reason, "A void");
        if (format.RefuseBelow(3, "A void") is { } tooEarly)
        {
            return tooEarly;
        }

        var award = await awards.OfAsync(round, bidder);
        if (award.Refused)
        {
            return award.Refusal;
        }

        return await SendAsync(
            bidder,
            new(BillKind.Void, caller.Id)
            {
                Round = round,
                Award = award.Value,
                Reason = reason,
            }
        );
    }

    public async Task<Result<BillLine>> CreditAsync(
        Caller caller,
        string bidder,
        NewCredit credit,
        string? idempotencyKey
    )
    {
        CheckReason(credit.Reason, "A credit");
        Validation.CheckNumber(credit.Amount, "The amount");
        Validation.CheckText(credit.Currency ?? "", "The currency");
        if (credit.Amount.Sign == 0)
        {
            throw new InvalidAuctionException("The amount of a credit must be above 0.");
        }

        if (format.RefuseBelow(3, "A credit") is { } tooEarly)
        {
            return tooEarly;
        }

        var command = new BillCommand(BillKind.Credit, caller.Id) { Id = idempotencyKey, Credit = credit };
        if (credit.Round is not { } round)
        {
            var statement = await charges.StatementAsync(caller, bidder, new(null, 1));
            var refusal = statement.Refusal ?? await RefuseNoCurrencyAsync(credit, statement.Value!);
            return refusal ?? await SendAsync(bidder, command);
        }

        var award = await awards.OfAsync(round, bidder);
        var wrong = award.Refusal ?? RefuseOtherCurrency(credit, award.Value!);
        return wrong ?? await SendAsync(bidder, command with { Round = round, Award = award.Value });
    }

    private static Refusal? RefuseOtherCurrency(NewCredit credit, BilledAward award) =>
        CurrencyLabel.Normalize(credit.Currency) is { } given && given != award.Currency
            ? Refusal.BadInput(
                $"The credit is in {given}, but round '{credit.Round}' is in {award.Currency ?? "no currency"}."
            )
            : null;

    private static void CheckReason(string reason, string what)
    {
        Validation.CheckText(reason, "The reason");
        if (string.IsNullOrWhiteSpace(reason))
        {
            throw new InvalidAuctionException($"{what} needs a reason, which the bidder will see.");
        }
    }

    private static Refusal? RefuseInput(NewDelivery item)
    {
        try
        {
            Validation.CheckText(item.Id, "A delivery's id", IdCharacters);
            Validation.CheckNumber(item.Quantity, "The quantity");
            Ids.Check(item.Bidder, "The bidder's id");
            return string.IsNullOrWhiteSpace(item.Id) ? Refusal.BadInput("A delivery needs an id.") : null;
        }
        catch (InvalidAuctionException fault)
        {
            return Refusal.BadInput(fault.Message);
        }
    }

    private static DeliveryAnswer AnswerOf(NewDelivery item, Result<BillLine> line) =>
        new(item.Id)
        {
            Amount = line.Value?.Amount,
            Code = line.Refusal?.Code,
            Detail = line.Refusal?.Message,
        };

    // Such a credit would get a total of its own, and lower none that the bidder has.
    private async Task<Refusal?> RefuseNoCurrencyAsync(NewCredit credit, Statement statement)
    {
        if (CurrencyLabel.Normalize(credit.Currency) is not null)
        {
            return null;
        }

        // Draws are on the bill alone, and an award with no delivery yet is in the statement alone.
        var bill = await bills.PageAsync(new() { Bidder = statement.Bidder }, after: null, limit: 1);
        string?[] currencies =
        [
            .. statement.Totals.Select(total => total.Currency),
            .. bill.Totals.Select(total => total.Currency),
        ];
        return currencies is [var usual, ..] && !currencies.Contains(null)
            ? Refusal.BadInput($"The credit needs a currency, such as {usual}, or a round.")
            : null;
    }

    private async ValueTask<Result<BillCommand>> CommandOfAsync(
        Caller caller,
        NewDelivery item,
        Dictionary<string, Result<Dictionary<string, BilledAward>>> rounds
    )
    {
        if (RefuseInput(item) is { } wrong)
        {
            return wrong;
        }

        if (!rounds.TryGetValue(item.Round, out var round))
        {
            round = await awards.OfAsync(item.Round);
            rounds[item.Round] = round;
        }

        if (round.Refused && !Ids.IsValid(item.Round))
        {
            return round.Refusal;
        }

        // The bill refuses a delivery with no award, unless its id is a repeat: its round may since have been pruned.
        return new BillCommand(BillKind.Delivery, caller.Id)
        {
            Round = item.Round,
            Award = round.Value?.GetValueOrDefault(item.Bidder),
            Id = item.Id,
            Quantity = item.Quantity,
        };
    }

    private async Task<IReadOnlyList<DaySpending>> SendAsync(
        string bidder,
        (int Place, BillCommand Command)[] own,
        Result<BillLine>[] lines
    )
    {
        var answers = await grains.Bill(bidder).RunAsync(new(Array.ConvertAll(own, one => one.Command)));
        foreach (var (turn, (place, _)) in own.Index())
        {
            lines[place] = answers.Refused ? answers.Refusal : answers.Value.Items[turn];
        }

        return answers.Value?.Spending ?? [];
    }

    private async Task<Result<BillLine>> SendAsync(string bidder, BillCommand command)
    {
        var answers = await grains.Bill(bidder).RunAsync(new([command]));
        await TellSeriesAsync(answers.Value?.Spending ?? []);
        return answers.Refused ? answers.Refusal : answers.Value.Items[0];
    }

    /// <summary>Before the reply, so that a draw which follows it knows whose budget is spent.</summary>
    private Task TellSeriesAsync(IEnumerable<DaySpending> days) =>
        Task.WhenAll(
            days.GroupBy(day => day.Series).Select(own => grains.Series(own.Key).NoteSpendingAsync(new([.. own])))
        );
}
