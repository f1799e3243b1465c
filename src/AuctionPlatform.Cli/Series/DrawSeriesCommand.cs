using System.CommandLine;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class DrawSeriesCommand
{
    private readonly Argument<string> _series = SeriesCommands.SeriesArgument();
    private readonly Option<string?> _id = Flags.Text(
        "--id",
        "id",
        "The round's id. Run again with the same one, the command draws nothing more."
    );
    private readonly Option<string[]?> _candidates = ListFlags.Names(
        "--candidates",
        "Who may win, each perhaps with its quality, as in acme=0.8,bolt. The default is all."
    );
    private readonly Option<string?> _candidatesFile = Flags.Text(
        "--candidates-file",
        "file",
        "The same as a table, with the columns bidder and perhaps quality."
    );
    private readonly TableFlags _tables = new();

    public static Command Create(ServerFlags server)
    {
        var draw = new DrawSeriesCommand();
        var command = new Command("draw", "Settle an instant round among the standing bids.")
        {
            draw._series,
            draw._id,
            draw._candidates,
            draw._candidatesFile,
        };
        return server
            .Bind(command.With(draw._tables.OfGoods), draw.RunAsync)
            .WithExamples(
                "auction series draw search",
                "auction series draw search --id query-17 --candidates acme=0.8,bolt"
            );
    }

    private static Candidate CandidateOf(string text) =>
        text.Split('=', StringSplitOptions.TrimEntries) switch
        {
            [var bidder] => new(bidder),
            [var bidder, var number] when Exact.TryParse(number, out var quality) => new(bidder, quality),
            _ => throw new CommandException(
                $"A candidate is an id, perhaps with a quality as in acme=0.8, and '{text}' is not."
            ),
        };

    private async Task RunAsync(ServerCall call)
    {
        var draw = new NewDraw
        {
            Id = call.Get(_id),
            Goods = _tables.HasGoods(call.Parsed) ? _tables.Goods(call.Parsed) : null,
            Candidates = Candidates(call),
        };
        var round = await call.WaitAsync("Drawing", call.Client.DrawAsync(call.Get(_series), draw, call.Cancel));
        call.Print(round, () => RoundReport.Of(round));
        if (round.SatOut is { } satOut)
        {
            call.Note($"These sat out, as their budgets are spent: {OutcomeReport.ShortList(satOut)}.");
        }
    }

    private List<Candidate>? Candidates(ServerCall call)
    {
        if (call.Get(_candidatesFile) is not { } file)
        {
            return call.Get(_candidates)?.Select(CandidateOf).ToList();
        }

        if (call.Get(_candidates) is not null)
        {
            throw new CommandException("Give --candidates or --candidates-file, not both.");
        }

        // A serving key cannot read the series' terms, and a table of qualities needs none of them.
        var lines = _tables.Roster(call.Parsed, file, new Terms { Goods = [] });
        return lines.All(line => line is { Capacity: null, Bonus: null })
            ? [.. lines.Select(line => new Candidate(line.Bidder, line.Quality))]
            : throw new CommandException($"{file} gives a capacity or a bonus, but a candidate has only a quality.");
    }
}
