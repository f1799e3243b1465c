using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Rounds;

/// <summary>Who is invited to a round, who of them has no account, and who has yet to bid.</summary>
internal sealed class RosterPages(Visit visit, RoundService rounds, RoundLoader archive, Names names)
{
    // Reading a longer log for every view of a page would cost too much.
    private const int LongestLogRead = 20_000;

    public static void Map(IEndpointRouteBuilder pages) =>
        pages
            .MapGet("/rounds/{id}/roster", (string id, RosterPages page) => page.ShowAsync(id))
            .For(AllowedRoles.Staff);

    /// <summary>It also loads the names of the invited.</summary>
    public async Task<Attendance> AttendanceAsync(RoundView round)
    {
        if (round.Roster is not { } roster || visit.Is(Role.Bidder))
        {
            return Attendance.None;
        }

        var invited = roster.Select(line => line.Bidder).ToList();
        await names.LoadAsync(invited);
        return new(invited.FindAll(names.IsUnregistered), await YetToBidAsync(round, invited));
    }

    private async Task<List<string>?> YetToBidAsync(RoundView round, List<string> invited)
    {
        if (round.EntryCount > LongestLogRead)
        {
            return null;
        }

        using var history = (await archive.LoadForRequestAsync(round.Id, round.EntryCount, visit.Cancel)).Value;
        return history is null ? null : invited.FindAll(bidder => history.State.StandingBidOf(bidder) is null);
    }

    private async Task<IResult> ShowAsync(string id)
    {
        var round = await rounds.ViewAsync(visit.Caller, id);
        return round.Refused
            ? visit.Refuse(round.Refusal)
            : visit.Show(new RosterPage.Data(round.Value, await AttendanceAsync(round.Value)));
    }
}
