using System.CommandLine;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore;

namespace AuctionPlatform.Cli;

internal sealed class CreateSeriesCommand
{
    private readonly Argument<string?> _file = new("file")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "A series in JSON; - is standard input.",
    };
    private readonly Option<string?> _like = Flags.Text(
        "--like",
        "round",
        "Repeat this round: start from its goods and terms."
    );
    private readonly Option<string?> _id = Flags.Text("--id", "id", "The series' id. The default is a generated one.");
    private readonly RoundTermFlags _round = new();
    private readonly ScheduleFlags _schedule = new();
    private readonly TermFlags _terms = new();
    private readonly TableFlags _tables = new();

    public static Command Create(ServerFlags server)
    {
        var create = new CreateSeriesCommand();
        var command = new Command("create", "Create a series. Without a schedule it only draws.")
        {
            create._file,
            create._like,
            create._id,
        };
        return server
            .Bind(
                command.With([
                    .. create._schedule.All,
                    .. create._round.All,
                    .. create._terms.All,
                    .. create._tables.OfGoods,
                ]),
                create.RunAsync
            )
            .WithExamples(
                "auction series create --id weekly --goods slots.csv --every monday --at 09:00 --zone Europe/Berlin --open-for 2d",
                "auction series create --id search --goods slots.csv --mechanism positions --billing delivery --currency EUR",
                "auction series create --like spring --cron \"0 9 1 * *\" --open-for 7d"
            );
    }

    private async Task RunAsync(ServerCall call)
    {
        var given = await ReadAsync(call);
        var request = _round.Apply(call, _terms.Apply(call.Parsed, given), _tables) with
        {
            Id = call.Get(_id) ?? given.Id,
            Schedule = _schedule.Apply(call, given.Schedule) ?? given.Schedule,
        };
        foreach (var note in Previews.NotesOn(new NewRound(request), call.Cancel))
        {
            call.Note(note.Text);
        }

        SeriesCommands.Print(
            call,
            await call.WaitAsync("Creating the series", call.Client.CreateSeriesAsync(request, call.Cancel))
        );
    }

    private async Task<NewSeries> ReadAsync(ServerCall call)
    {
        var goods = _tables.HasGoods(call.Parsed) ? _tables.Goods(call.Parsed) : null;
        switch (call.Get(_file), call.Get(_like), goods)
        {
            case ({ } path, null, null):
                return _tables.Tidied(call.Parsed, InputFiles.ReadJson<NewSeries>(path, call.Shell));
            case (null, null, not null):
                return new() { Goods = goods };
            case (null, { } like, _):
                var original = await call.Client.GetRoundAsync(like, cancel: call.Cancel);
                call.Note(
                    original.Trustees is null
                        ? null
                        : "A series has no trustees, so the node can read its standing bids."
                );
                return NewSeries.Like(original) with
                {
                    Goods = goods ?? original.Goods,
                    Decimals = _terms.DecimalsOfCopy(call, original),
                };
            default:
                throw new CommandException(
                    "Give either a series' JSON file (- for standard input), or --goods FILE, or --like ROUND."
                );
        }
    }
}
