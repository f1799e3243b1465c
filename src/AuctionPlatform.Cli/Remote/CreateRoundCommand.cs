using System.CommandLine;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

internal sealed class CreateRoundCommand
{
    private const int SecondsToReconsider = 8;

    private readonly Argument<string?> _file = new("file")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "A round in JSON; - is standard input.",
    };
    private readonly Option<string?> _like = Flags.Text(
        "--like",
        "round",
        "Start from the goods and terms of this round, but not its times."
    );
    private readonly Option<string?> _id = Flags.Text("--id", "id", "The round's id. The default is a generated one.");
    private readonly Option<DateTimeOffset?> _opensAt = TimeFlags.Future("--opens-at", "When bidding starts.");
    private readonly Option<DateTimeOffset?> _closesAt = TimeFlags.Future(
        "--closes-at",
        "When the round closes by itself."
    );
    private readonly Option<bool?> _firmDeadline = new("--firm-deadline")
    {
        Description = "Nobody can close the round before --closes-at. With false, a copy's deadline is not firm.",
    };
    private readonly Option<bool> _voided = Flags.Switch(
        "--voided",
        "With --like, offer only that round's voided and unallocated goods."
    );
    private readonly RoundTermFlags _round = new();
    private readonly TermFlags _terms = new();
    private readonly TrusteeTermFlags _trustees = new();
    private readonly TableFlags _tables = new();

    public static Command Create(ServerFlags server)
    {
        var create = new CreateRoundCommand();
        var command = new Command("create", "Open a round. With bids, it is an instant round and settles at once.")
        {
            create._file,
            create._like,
            create._voided,
            create._id,
            create._opensAt,
            create._closesAt,
            create._firmDeadline,
        };
        return server
            .Bind(
                command.With([
                    .. create._round.All,
                    .. create._terms.All,
                    .. create._trustees.All,
                    .. create._tables.All,
                ]),
                create.RunAsync
            )
            .WithExamples(
                "auction rounds create --id spring --goods slots.csv --reserve 0.5 --currency EUR --closes-at +2h",
                "auction rounds create --like spring --id summer --closes-at +7d",
                "auction rounds create round.json"
            );
    }

    private async Task RunAsync(ServerCall call)
    {
        if (call.Get(_voided) && (call.Get(_like) is null || _tables.HasGoods(call.Parsed)))
        {
            throw new CommandException("--voided takes its goods from --like ROUND. Give that, and no --goods.");
        }

        var request = WithFlags(call, call.Get(_like) is { } like ? await CopyAsync(call, like) : Read(call));
        request = _round.Apply(call, request, _tables);

        if (_tables.HasBids(call.Parsed))
        {
            request = request with { Bids = _tables.Bids(call.Parsed, request) };
        }

        await WarnAsync(call, request);
        var round = await call.WaitAsync("Creating the round", call.Client.CreateRoundAsync(request, call.Cancel));
        call.Print(round, () => RoundReport.Of(round));
        await BidderDirectory.NoteRosterSlipsAsync(call, round);
    }

    /// <summary>It asks nothing, so that no script waits for an answer.</summary>
    private static async Task WarnAsync(ServerCall call, NewRound request)
    {
        var notes = Previews.NotesOn(request, call.Cancel);
        foreach (var note in notes)
        {
            call.Note(note.Text);
        }

        if (notes.Any(note => note.IsGrave) && call.Shell.ErrorIsTerminal)
        {
            call.Note($"Creating the round in {SecondsToReconsider} seconds. Ctrl+C creates nothing.");
            await Task.Delay(TimeSpan.FromSeconds(SecondsToReconsider), call.Shell.Time, call.Cancel);
        }
    }

    private async Task<NewRound> CopyAsync(ServerCall call, string id)
    {
        if (call.Get(_file) is not null)
        {
            throw new CommandException("Give either a round's JSON file or --like ROUND, not both.");
        }

        var original = await call.Client.GetRoundAsync(id, cancel: call.Cancel);
        var hasDeadline = call.Get(_closesAt) is not null;
        if (original.ClosesAt is not null && !hasDeadline)
        {
            call.Note($"Round '{id}' had a deadline, but times are not copied. --closes-at gives one.");
        }

        var copy = new NewRound(original)
        {
            Goods = _tables.HasGoods(call.Parsed) ? _tables.Goods(call.Parsed) : original.Goods,
            Decimals = _terms.DecimalsOfCopy(call, original),
            OpensAt = null,
            ClosesAt = null,
            FirmDeadline = hasDeadline ? original.FirmDeadline : null,
            Reoffers = null,
        };
        return call.Get(_voided) ? await ReofferAsync(call, original, copy) : copy;
    }

    private static async Task<NewRound> ReofferAsync(ServerCall call, RoundView original, NewRound copy)
    {
        var billing = await call.Client.GetRoundBillingAsync(original.Id, call.Cancel);
        return billing.Unsold.Count > 0
            ? Reoffer.Of(copy, original, billing)
            : throw new CommandException(
                $"Round '{original.Id}' has no voided or unallocated good that is still unsold.",
                ExitCodes.Refused
            );
    }

    private NewRound Read(ServerCall call) =>
        (call.Get(_file), _tables.HasGoods(call.Parsed)) switch
        {
            ({ } path, false) => _tables.Tidied(call.Parsed, InputFiles.ReadJson<NewRound>(path, call.Shell)),
            (null, true) => new NewRound { Goods = _tables.Goods(call.Parsed) },
            _ => throw new CommandException(
                "Give either a round's JSON file (- for standard input), or --goods FILE, or --like ROUND."
            ),
        };

    private NewRound WithFlags(ServerCall call, NewRound round) =>
        _terms.Apply(call.Parsed, round) with
        {
            Id = call.Get(_id) ?? round.Id,
            FirmDeadline = call.Get(_firmDeadline) ?? round.FirmDeadline,
            OpensAt = call.Get(_opensAt) ?? round.OpensAt,
            ClosesAt = call.Get(_closesAt) ?? round.ClosesAt,
            Trustees = _trustees.Apply(call.Parsed, round.Trustees),
        };
}
