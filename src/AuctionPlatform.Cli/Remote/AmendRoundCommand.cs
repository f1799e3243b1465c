using System.CommandLine;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class AmendRoundCommand
{
    private readonly Argument<string> _round = RoundCommands.RoundArgument();
    private readonly Option<string?> _reason = Flags.Text("--reason", "text", "Why, for the bidders and the log.");
    private readonly Option<DateTimeOffset?> _closesAt = TimeFlags.Future("--closes-at", "A later deadline.");
    private readonly Option<string?> _title = Flags.Text("--title", "text", "A new title.");
    private readonly Option<string?> _description = Flags.Text("--description", "text", "A new description.");
    private readonly Option<string?> _invite = Flags.Text(
        "--invite",
        "ids",
        "Bidders to add to the roster, separated by commas."
    );
    private readonly Option<string?> _inviteFile = Flags.Text(
        "--invite-file",
        "file",
        "The same as a table, with the columns bidder and perhaps quality, capacity or bonus."
    );
    private readonly Option<Exact?> _reserve = Flags.Number("--reserve", "A new reserve. It voids every standing bid.");
    private readonly TableFlags _tables = new();

    public static Command Create(ServerFlags server)
    {
        var amend = new AmendRoundCommand();
        var command = new Command("amend", "Correct an open round. New goods or a new reserve void every standing bid.")
        {
            amend._round,
            amend._reason,
            amend._closesAt,
            amend._title,
            amend._description,
            amend._invite,
            amend._inviteFile,
            amend._reserve,
        };
        return server
            .Bind(command.With(amend._tables.OfGoods), amend.RunAsync)
            .WithExamples(
                "auction rounds amend spring --reason \"A supplier asked for more time.\" --closes-at +3d",
                "auction rounds amend spring --reason \"A weight had a typo.\" --goods slots.csv"
            );
    }

    private async Task RunAsync(ServerCall call)
    {
        var amendment = Read(call);
        if (call.Get(_inviteFile) is { } table)
        {
            var terms = await call.Client.GetRoundAsync(call.Get(_round), cancel: call.Cancel);
            var lines = _tables.Roster(call.Parsed, table, terms with { Goods = amendment.Goods ?? terms.Goods });
            amendment = amendment with { Invite = [.. amendment.Invite ?? [], .. lines] };
        }

        if (amendment.Reserve is not null)
        {
            var before = await call.Client.GetRoundAsync(call.Get(_round), cancel: call.Cancel);
            Thousands.Check(call.Parsed, _reserve, before.Currency);
        }

        var round = await call.WaitAsync("Amending", call.Client.AmendAsync(call.Get(_round), amendment, call.Cancel));
        string[] pending = round.Proposal is null
            ? []
            : [$"The amendment is proposed, and holds once {round.Trustees?.Threshold} of its trustees approve it."];
        call.Print(round, () => string.Join(Environment.NewLine, [.. pending, RoundReport.Of(round)]));
        if (round.Amendments is [.., { VoidsBids: true }])
        {
            call.Note("Every bid from before this amendment is void, and its bidder must bid again.");
        }

        await BidderDirectory.NoteRosterSlipsAsync(call, round);
    }

    private Amendment Read(ServerCall call)
    {
        var reason = call.Get(_reason) ?? throw new CommandException("Give --reason TEXT, which bidders will see.");

        return new(reason)
        {
            ClosesAt = call.Get(_closesAt),
            Title = call.Get(_title),
            Description = call.Get(_description),
            Invite = RoundCommands.RosterOf(call.Get(_invite)),
            Goods = _tables.HasGoods(call.Parsed) ? _tables.Goods(call.Parsed) : null,
            Reserve = call.Get(_reserve),
        };
    }
}
