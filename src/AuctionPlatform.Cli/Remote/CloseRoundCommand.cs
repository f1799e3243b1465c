using System.CommandLine;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Cli;

/// <summary>It warns of an early close but asks nothing, so that no script waits for an answer.</summary>
internal static class CloseRoundCommand
{
    private const int SecondsToReconsider = 5;

    // Reading a longer log would hold up the close.
    private const int LongestLogRead = 20_000;

    public static Command Create(ServerFlags server)
    {
        var id = RoundCommands.RoundArgument();
        var command = new Command("close", "End the bidding, and print the outcome.") { id };
        return server.Bind(command, call => RunAsync(call, call.Get(id))).WithExamples("auction rounds close spring");
    }

    private static async Task RunAsync(ServerCall call, string id)
    {
        await WarnAsync(call, await call.Client.GetRoundAsync(id, cancel: call.Cancel));
        var outcome = await call.WaitAsync("Settling", call.Client.CloseAsync(id, call.Cancel));
        if (call.WantsJson)
        {
            call.Print(outcome, () => "");
            return;
        }

        var round = await call.Client.GetRoundAsync(id, cancel: call.Cancel);
        var names = await BidderDirectory.NamesInAsync(call, round with { Outcome = outcome });
        call.Print(outcome, () => OutcomeReport.Of(outcome, round, names));
    }

    private static async Task WarnAsync(ServerCall call, RoundView round)
    {
        var takesBids = round.Status is RoundStatus.Open or RoundStatus.Scheduled;
        var mayClose = takesBids && round.FirmDeadline != true;
        if (!mayClose || Slips.ClosingEarly(round, DateTimeOffset.UtcNow) is not { } early)
        {
            return;
        }

        call.Note(early);
        call.Note(Slips.YetToBid(await YetToBidAsync(call, round)));
        if (call.Shell.ErrorIsTerminal)
        {
            call.Note($"Closing in {SecondsToReconsider} seconds. Ctrl+C keeps the round open.");
            await Task.Delay(TimeSpan.FromSeconds(SecondsToReconsider), call.Cancel);
        }
    }

    private static async Task<IReadOnlyList<string>> YetToBidAsync(ServerCall call, RoundView round)
    {
        if (round.Roster is not { } roster || round.EntryCount > LongestLogRead)
        {
            return [];
        }

        var log = Pages.ItemsAsync(after =>
            call.Client.GetEventsAsync(round.Id, after, ApiLimits.PageItems, call.Cancel)
        );
        var entries = await log.Select(logged => EntryText.Read(logged.Entry)).ToListAsync(call.Cancel);

        var state = new RoundState(entries[0]);
        entries[1..].ForEach(state.Evolve);
        return [.. roster.Select(line => line.Bidder).Where(bidder => state.StandingBidOf(bidder) is null)];
    }
}
