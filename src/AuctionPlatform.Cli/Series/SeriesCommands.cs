using System.CommandLine;
using System.Text;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore;

namespace AuctionPlatform.Cli;

/// <summary><c>auction series</c>.</summary>
internal static class SeriesCommands
{
    public static Command Create()
    {
        var group = new Command("series", "Keep standing bids, and make rounds from them on a schedule or on request.");
        var server = new ServerFlags(group);
        Command[] commands =
        [
            CreateSeriesCommand.Create(server),
            List(server),
            Simple(server, "show", "Show a series' terms and coming openings, and your spending.", (call, id) =>
                call.Client.GetSeriesAsync(id, call.Cancel)
            ),
            StandingBidCommand.Create(server),
            AmendSeriesCommand.Create(server),
            Simple(server, "pause", "Make no round until it resumes. Open rounds go on.", (call, id) =>
                call.Client.PauseSeriesAsync(id, call.Cancel)
            ),
            Simple(server, "resume", "End a pause.", (call, id) => call.Client.ResumeSeriesAsync(id, call.Cancel)),
            Simple(server, "end", "End a series for good. Its rounds and their bills stay.", (call, id) =>
                call.Client.EndSeriesAsync(id, call.Cancel)
            ),
            DrawSeriesCommand.Create(server),
            Events(server),
        ];
        Array.ForEach(commands, group.Add);
        return group;
    }

    public static Argument<string> SeriesArgument() => new("series") { Description = "The series' id." };

    public static void Print(ServerCall call, SeriesView series) =>
        call.Print(series, () => TerminalText.Lines(Describe(series, call.Client.BidderId)));

    private static IEnumerable<string> Describe(SeriesView series, string? viewer)
    {
        if (series.BidVoided == true)
        {
            yield return "Your bid no longer stands: an amendment voided it.";
        }

        yield return $"Series '{series.Id}' {(series.Status == SeriesStatus.Ended ? "has" : "is")} {JsonText.NameOf(series.Status)}.";
        (string Name, string? Value)[] facts =
        [
            ("Title", series.Title),
            ("Direction", JsonText.NameOf(series.Direction)),
            ("Goods", OutcomeReport.ShortList([.. series.Goods.Select(good => $"{good.Id} ({good.Weight})")])),
            .. SeriesWords.TermsOf(series, viewer).Select(term => (term.Name, (string?)term.Text)),
            ("Bids", $"{series.BidCount:N0} standing"),
            ("Opens", ScheduleWords.Of(series.Schedule)),
            ("Latest round", series.LatestRound),
            .. series.Next.Select(
                (time, place) => (place == 0 ? "Next" : "", (string?)ScheduleWords.Local(series.Schedule, time))
            ),
        ];
        foreach (var (name, value) in facts.Where(fact => fact.Value is not null))
        {
            yield return $"  {name, -16}{value}";
        }

        if (series.Spending is { } spending)
        {
            yield return SeriesWords.Spending(series, spending);
        }
    }

    private static Command Simple(
        ServerFlags server,
        string name,
        string description,
        Func<ServerCall, string, Task<SeriesView>> run
    )
    {
        var id = SeriesArgument();
        return server
            .Bind(new Command(name, description) { id }, async call => Print(call, await run(call, call.Get(id))))
            .WithExamples($"auction series {name} weekly");
    }

    private static Command List(ServerFlags server)
    {
        var paging = new PageFlags();
        return server
            .Bind(new Command("list", "List the series that you may see.") { paging.Limit, paging.After }, async call =>
            {
                var all = await call.ReadAllAsync(paging, (after, limit) =>
                    call.Client.ListSeriesAsync(after, limit, call.Cancel)
                );
                call.Print(all, () =>
                    TextTable.Of(["Id", "Status", ">Bids", "Opens", "Title"], all.Items, series =>
                        [
                            series.Id,
                            JsonText.NameOf(series.Status),
                            $"{series.BidCount}",
                            ScheduleWords.Of(series.Schedule),
                            series.Title,
                        ]
                    )
                );
            })
            .WithExamples("auction series list");
    }

    private static Command Events(ServerFlags server)
    {
        var (id, paging) = (SeriesArgument(), new PageFlags());
        return server
            .Bind(
                new Command("events", "List the entries of a series' log.") { id, paging.Limit, paging.After },
                async call =>
                {
                    var logged = await call.ReadAllAsync(paging, (after, limit) =>
                        call.Client.GetSeriesEventsAsync(call.Get(id), after, limit, call.Cancel)
                    );
                    var entries = logged.Items.Select(one => SeriesEntry.Read(Encoding.UTF8.GetBytes(one.Entry)));
                    call.Print(logged, () =>
                        TextTable.Of([">Index", "At", "What"], entries, entry =>
                            [$"{entry.Index}", RoundReport.Time(entry.At), SeriesWords.Describe(entry)]
                        )
                    );
                }
            )
            .WithExamples("auction series events weekly");
    }
}
