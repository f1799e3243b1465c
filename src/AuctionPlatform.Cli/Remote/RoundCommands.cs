using System.CommandLine;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Cli;

internal static class RoundCommands
{
    public static Command Create()
    {
        var group = new Command("rounds", "Create, follow, close and audit the rounds of a node.");
        var server = new ServerFlags(group);
        Func<ServerFlags, Command>[] commands =
        [
            CreateRoundCommand.Create,
            List,
            Show,
            AmendRoundCommand.Create,
            CloseRoundCommand.Create,
            Cancel,
            CorrectionCommands.Void,
            Events,
            Export,
            ReplayCommand.Create,
        ];
        Array.ForEach(commands, command => group.Add(command(server)));
        return group;
    }

    public static Argument<string> RoundArgument() => new("round") { Description = "The round's id." };

    /// <summary>A line for each of these ids, which commas separate.</summary>
    public static IReadOnlyList<RosterLine>? RosterOf(string? ids) =>
        ids?.Split(',', StringSplitOptions.TrimEntries).Select(bidder => new RosterLine(bidder)).ToList();

    private static Command List(ServerFlags server)
    {
        var status = Flags.Choice<RoundStatus>("--status", "Only the rounds with this status.");
        var search = Flags.Text("--search", "text", "Only the rounds whose id or title holds this text.");
        var mine = Flags.Switch("--mine", "Only the rounds in which you have bid.");
        var series = Flags.Text("--series", "id", "Only the rounds of this series. Draws are listed only so.");
        var period = new PeriodFlags("the rounds created");
        var paging = new PageFlags();
        var command = new Command("list", "List the rounds that you may see, oldest first.").With(
            status,
            search,
            period.From,
            period.To,
            mine,
            series,
            paging.Limit,
            paging.After
        );
        return server
            .Bind(command, RunAsync)
            .WithExamples("auction rounds list --status open", "auction rounds list --mine --from 2030-01-01");

        async Task RunAsync(ServerCall call)
        {
            var query = new RoundQuery
            {
                Status = call.Get(status),
                Search = call.Get(search),
                Period = period.Read(call.Parsed),
                Mine = call.Get(mine),
                Series = call.Get(series),
            };
            var rounds = await call.ReadAllAsync(paging, (after, limit) =>
                call.Client.FindRoundsAsync(query, after, limit, call.Cancel)
            );
            var withBid = await WithOwnBidAsync(call, query, call.Get(paging.After), rounds.Items);
            call.Print(rounds, () => RoundReport.List(rounds.Items, withBid));
        }
    }

    /// <summary>Those of the listed rounds in which the caller has bid. Null if no such column is to be shown.</summary>
    private static async Task<HashSet<string>?> WithOwnBidAsync(
        ServerCall call,
        RoundQuery query,
        string? first,
        IReadOnlyList<RoundView> listed
    )
    {
        if (call.WantsJson || query.Mine || call.Client.BidderId is null)
        {
            return null;
        }

        // From the same place in the list, as many of its own rounds include all that were listed.
        var own = Pages.ItemsAsync(after =>
            call.Client.FindRoundsAsync(query with { Mine = true }, after ?? first, ApiLimits.PageItems, call.Cancel)
        );
        return await call.TryAsync(own.Take(listed.Count).Select(round => round.Id).ToHashSetAsync().AsTask());
    }

    private static Command Show(ServerFlags server)
    {
        var (id, at) = (RoundArgument(), Flags.Count("--at", "Show it as it stood after so many entries."));
        return server
            .BindWithKeyIfAny(
                new Command("show", "Show a round's terms and status, and its outcome once it has one.") { id, at },
                async call =>
                {
                    var round = await call.Client.GetRoundAsync(call.Get(id), call.Get(at), call.Cancel);
                    round = await ShownTerms.CheckAsync(call, call.Get(id), round);
                    if (round.Status == RoundStatus.Settled)
                    {
                        round = round with { Outcome = await call.Client.GetOutcomeAsync(round.Id, call.Cancel) };
                    }

                    var names = await BidderDirectory.NamesInAsync(call, round);
                    call.Print(round, () => RoundReport.Of(round, names));
                    await NoteWhatChangedAsync(call, round);
                }
            )
            .WithExamples("auction rounds show spring", "auction rounds show spring --at 3");
    }

    /// <summary>Tells a bidder whose bid is void which goods changed.</summary>
    private static async Task NoteWhatChangedAsync(ServerCall call, RoundView round)
    {
        if (round.BidVoided != true || round.Amendments?.LastOrDefault(one => one.VoidsBids) is not { } amendment)
        {
            return;
        }

        var terms = await call.TryAsync(call.Client.GetSignedTermsAsync(round.Id, cancel: call.Cancel));
        var entries = terms?.Entries.Select(proven => EntryText.Read(proven.Entry)) ?? [];
        foreach (var sentence in AmendmentWords.Details(entries)[amendment.Index])
        {
            call.Note(sentence);
        }
    }

    private static Command Cancel(ServerFlags server)
    {
        var (id, reason) = (RoundArgument(), Flags.Text("--reason", "text", "Why, for the log."));
        return server
            .Bind(new Command("cancel", "End a round without opening its bids.") { id, reason }, async call =>
            {
                var round = await call.Client.CancelAsync(call.Get(id), call.Get(reason), call.Cancel);
                call.Print(round, () =>
                    TerminalText.Harmless($"Round '{round.Id}' is cancelled. Its bids stay sealed.")
                );
            })
            .WithExamples("auction rounds cancel spring --reason \"The slots were withdrawn.\"");
    }

    private static Command Events(ServerFlags server)
    {
        var (id, paging) = (RoundArgument(), new PageFlags());
        return server
            .Bind(
                new Command("events", "List the entries of a round's log.") { id, paging.Limit, paging.After },
                async call =>
                {
                    var entries = await call.ReadAllAsync(paging, (after, limit) =>
                        call.Client.GetEventsAsync(call.Get(id), after, limit, call.Cancel)
                    );
                    call.Print(entries, () =>
                        RoundReport.Timeline(entries.Items.Select(logged => EntryText.Read(logged.Entry)))
                    );
                }
            )
            .WithExamples("auction rounds events spring");
    }

    private static Command Export(ServerFlags server)
    {
        var (id, output) = (
            RoundArgument(),
            Flags.Text("--output", "file", "Where to save it. The default is standard output.")
        );
        output.Aliases.Add("-o");
        return server
            .BindWithKeyIfAny(
                new Command("export", "Download a finished round's audit bundle, for 'auction verify'.") { id, output },
                async call =>
                {
                    using var file = OutputFile.Open(call.Get(output));
                    var bundle = JsonText.Of(
                        await call.WaitAsync("Downloading", call.Client.GetAuditBundleAsync(call.Get(id), call.Cancel))
                    );
                    if (file is null)
                    {
                        call.Shell.Output.WriteLine(bundle);
                        return;
                    }

                    file.Write(bundle);
                    call.Print(new { round = call.Get(id), file = file.Name }, () =>
                        TerminalText.Harmless($"The bundle of round '{call.Get(id)}' is in {file.Name}.")
                    );
                }
            )
            .WithExamples("auction rounds export spring --output spring.json");
    }
}
