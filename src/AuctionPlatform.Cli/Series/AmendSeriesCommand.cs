using System.CommandLine;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore;

namespace AuctionPlatform.Cli;

internal sealed class AmendSeriesCommand
{
    private readonly Argument<string> _series = SeriesCommands.SeriesArgument();
    private readonly Option<string?> _reason = Flags.Text("--reason", "text", "Why, for the log.");
    private readonly Option<string?> _invite = Flags.Text(
        "--invite",
        "ids",
        "Bidders to add to the roster, separated by commas."
    );
    private readonly Option<string[]?> _voidBids = ListFlags.Names(
        "--void-bids",
        "Bidders whose standing bids are void, such as a suspended one."
    );
    private readonly Option<bool> _noSchedule = Flags.Switch("--no-schedule", "Open no more rounds, and only draw.");
    private readonly RoundTermFlags _round = new();
    private readonly ScheduleFlags _schedule = new();
    private readonly TermFlags _terms = new();
    private readonly TableFlags _tables = new();

    public static Command Create(ServerFlags server)
    {
        var amend = new AmendSeriesCommand();
        var terms = amend._terms;
        var command = new Command(
            "amend",
            "Change a series from its next round on. A reserve that moves against the bidders voids their bids."
        )
        {
            amend._series,
            amend._reason,
            amend._invite,
            amend._voidBids,
            amend._noSchedule,
        };
        command.With(terms.Reserve, terms.Mechanism, terms.Epsilon, terms.MaxWinners, terms.MaxWeight);
        return server
            .Bind(
                command.With([.. amend._schedule.All, .. amend._round.Amendable, .. amend._tables.OfGoods]),
                amend.RunAsync
            )
            .WithExamples(
                "auction series amend weekly --goods slots.csv --reason \"New forecasts.\"",
                "auction series amend weekly --every tuesday"
            );
    }

    private async Task RunAsync(ServerCall call)
    {
        var before = await call.Client.GetSeriesAsync(call.Get(_series), call.Cancel);
        Thousands.Check(call.Parsed, _terms.Reserve, before.Currency);
        var goods = _tables.HasGoods(call.Parsed) ? _tables.Goods(call.Parsed) : null;
        var schedule = _schedule.Apply(call, before.Schedule);
        if (schedule is not null && call.Get(_noSchedule))
        {
            throw new CommandException("--no-schedule cannot go with a new schedule.");
        }

        var amendment = _round.Amendment(call, before with { Goods = goods ?? before.Goods }, _tables) with
        {
            Reason = call.Get(_reason),
            Goods = goods,
            Reserve = call.Get(_terms.Reserve),
            Mechanism = call.Get(_terms.Mechanism),
            Epsilon = call.Get(_terms.Epsilon),
            MaxWinners = call.Get(_terms.MaxWinners),
            MaxWeight = call.Get(_terms.MaxWeight),
            Invite = RoundCommands.RosterOf(call.Get(_invite)),
            VoidBids = call.Get(_voidBids),
            Schedule = call.Get(_noSchedule) ? new() : schedule,
        };
        var after = await call.WaitAsync("Amending", call.Client.AmendSeriesAsync(before.Id, amendment, call.Cancel));
        SeriesCommands.Print(call, after);
        if (SeriesRules.VoidsAllBids(before, after))
        {
            call.Note("Every standing bid is void, and its bidder must bid again.");
        }

        if (Slips.VoidedTooFew(amendment, before, after))
        {
            call.Note(Slips.NotAllVoided);
        }
    }
}
