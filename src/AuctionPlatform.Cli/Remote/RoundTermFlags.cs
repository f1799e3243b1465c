using System.CommandLine;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>The flags for the terms that rounds and series have in common, beyond those of an auction.</summary>
internal sealed class RoundTermFlags
{
    private readonly Option<string?> _title = Flags.Text("--title", "text", "A name for people.");
    private readonly Option<string?> _description = Flags.Text("--description", "text", "Plain text for bidders.");
    private readonly Option<int?> _minBids = Flags.Count(
        "--min-bids",
        "With fewer standing bids at close, the round is cancelled."
    );
    private readonly Option<string?> _roster = Flags.Text(
        "--roster",
        "ids",
        "The only bidders who may see it and bid, separated by commas."
    );
    private readonly Option<string?> _rosterFile = Flags.Text(
        "--roster-file",
        "file",
        "The same as a table, with the columns bidder and perhaps quality, capacity or bonus."
    );
    private readonly Option<Disclosure?> _disclosure = Flags.Choice<Disclosure>(
        "--disclosure",
        "Who sees the bids after close: each bidder its own, all bidders, or (open) anyone, with names."
    );
    private readonly Option<BillingBasis?> _billing = Flags.Choice<BillingBasis>(
        "--billing",
        "Whether winners are billed for their awards (the default) or for the units delivered."
    );

    public IEnumerable<Option> All => [.. Amendable, _billing];

    /// <summary>Those that a series may change later.</summary>
    public IEnumerable<Option> Amendable => [_title, _description, _minBids, _roster, _rosterFile, _disclosure];

    public T Apply<T>(ServerCall call, T terms, TableFlags tables)
        where T : RoundTerms
    {
        var given = Amendment(call, terms, tables);
        return (T)(
            (RoundTerms)terms with
            {
                Title = given.Title ?? terms.Title,
                Description = given.Description ?? terms.Description,
                MinBids = given.MinBids ?? terms.MinBids,
                Roster = given.Roster ?? terms.Roster,
                Disclosure = given.Disclosure ?? terms.Disclosure,
                Billing = call.Get(_billing) ?? terms.Billing,
            }
        );
    }

    /// <summary>Only what is given.</summary>
    public SeriesAmendment Amendment(ServerCall call, Terms terms, TableFlags tables)
    {
        if (call.Get(_roster) is not null && call.Get(_rosterFile) is not null)
        {
            throw new CommandException("Give --roster or --roster-file, not both.");
        }

        return new()
        {
            Title = call.Get(_title),
            Description = call.Get(_description),
            MinBids = call.Get(_minBids),
            Roster = call.Get(_rosterFile) is { } file
                ? tables.Roster(call.Parsed, file, terms)
                : RoundCommands.RosterOf(call.Get(_roster)),
            Disclosure = call.Get(_disclosure),
        };
    }
}
