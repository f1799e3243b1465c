using System.CommandLine;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

internal sealed class DeliverCommand
{
    private readonly Argument<string> _round = RoundCommands.RoundArgument();
    private readonly Argument<string> _file = new("file")
    {
        Description = "A CSV, TSV or Excel table with the columns bidder and quantity; - is standard input.",
    };
    private readonly Option<string?> _label = Flags.Text(
        "--label",
        "text",
        "A name, such as its week, for a new report that has the same rows as an earlier one."
    );
    private readonly Option<string?> _sheet = Flags.Text(
        "--sheet",
        "name",
        "The workbook's sheet that holds the deliveries."
    );
    private readonly Option<string?> _encoding = TableFlags.EncodingFlag();
    private readonly Option<string?> _skipRows = TableFlags.SkipRowsFlag();
    private readonly Option<DecimalMark?> _decimalMark = TableFlags.DecimalMarkFlag();
    private readonly Option<TotalRows?> _totalRows = TableFlags.TotalRowsFlag();
    private readonly Option<IncompleteRows?> _incompleteRows = Flags.Choice<IncompleteRows>(
        "--incomplete-rows",
        "Whether a row with no bidder or no quantity is refused (the default) or left out."
    );

    private readonly Dictionary<TableSetting, Option<string?>> _columns = new()
    {
        [TableSetting.BidderColumn] = TableFlags.ColumnFlag("bidder"),
        [TableSetting.WeightColumn] = TableFlags.ColumnFlag("quantity"),
    };

    private Dictionary<TableSetting, Option> Settings =>
        new(_columns.Select(column => KeyValuePair.Create(column.Key, (Option)column.Value)))
        {
            [TableSetting.Sheet] = _sheet,
            [TableSetting.Encoding] = _encoding,
            [TableSetting.SkipRows] = _skipRows,
            [TableSetting.DecimalMark] = _decimalMark,
            [TableSetting.TotalRows] = _totalRows,
            [TableSetting.IncompleteRows] = _incompleteRows,
        };

    public static Command Create()
    {
        var deliver = new DeliverCommand();
        var command = new Command("deliver", "Bill what a round's winners got. The same file again bills nothing more.")
        {
            deliver._round,
            deliver._file,
            deliver._label,
        };
        return new ServerFlags(command)
            .Bind(command.With(deliver.Settings.Values), deliver.RunAsync)
            .WithExamples("auction deliver spring clicks.csv", "auction deliver spring clicks.xlsx --label week-12");
    }

    private static string Standings(RoundBilling billing, RoundView round) =>
        TextTable.Of(["Bidder", ">Forecast", ">Delivered", ">Billed", "", ""], billing.Awards, award =>
            [
                award.Bidder,
                $"{award.Forecast}",
                $"{award.Delivered}",
                award.Billed,
                round.Currency,
                award.VoidReason is null ? "" : "void",
            ]
        );

    private async Task RunAsync(ServerCall call)
    {
        var file = InputFiles.Read(call.Get(_file), call.Shell);
        var round = await call.Client.GetRoundAsync(call.Get(_round), cancel: call.Cancel);
        if (round.Billing != BillingBasis.Delivery)
        {
            throw new CommandException(
                $"Round '{round.Id}' is billed by award, so it takes no deliveries. 'auction bidders credit' can lower a bill.",
                ExitCodes.Refused
            );
        }

        var before = await call.Client.GetRoundBillingAsync(round.Id, call.Cancel);
        var winners = before.Awards.Select(award => award.Bidder).ToHashSet();
        var deliveries = DeliveriesTable.Read(file, Options(call), round.Id, winners, call.Get(_label));
        List<DeliveryAnswer> answers = [];
        foreach (var some in deliveries.Chunk(DeliveryReport.MostItems))
        {
            answers.AddRange((await call.Client.DeliverAsync(some, call.Cancel)).Items);
        }

        var after = await call.Client.GetRoundBillingAsync(round.Id, call.Cancel);
        call.Print(new DeliveryAnswers(answers), () => Standings(after, round));
        var hasUnits = deliveries.Zip(answers).Any(pair => pair.First.Quantity.Sign > 0 && pair.Second.Code is null);
        if (hasUnits && before.Awards.SequenceEqual(after.Awards))
        {
            call.Note(
                $"This report was sent before, so nothing more is billed. If it is a new one, give it a {_label.Name}."
            );
        }

        var refused = answers.FindAll(answer => answer.Code is not null);
        if (refused.Count > 0)
        {
            throw new CommandException(BillWords.Refused(refused), ExitCodes.Refused);
        }
    }

    private TableOptions Options(ServerCall call) =>
        new(Spell, call.Shell.Report)
        {
            Summarize = call.Shell.Report,
            Columns = TableFlags.Named(call.Parsed, _columns),
            Sheet = call.Get(_sheet),
            Encoding = call.Get(_encoding),
            SkipRows = call.Get(_skipRows),
            DecimalMark = call.Get(_decimalMark),
            TotalRows = call.Get(_totalRows),
            IncompleteRows = call.Get(_incompleteRows),
        };

    private string Spell(TableSetting setting, string? value) =>
        Settings.TryGetValue(setting, out var flag) ? $"{flag.Name} {value}".TrimEnd() : "an edit to the file";
}
