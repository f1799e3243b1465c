using AuctionPlatform.Server;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.Feed;
using AuctionPlatform.Web.WebConsole.Bids;
using AuctionPlatform.Web.WebConsole.Frame;
using AuctionPlatform.Web.WebConsole.Outcomes;
using AuctionPlatform.Web.WebConsole.Publishing;
using AuctionPlatform.Web.WebConsole.SignIn;

namespace AuctionPlatform.Web.WebConsole.Rounds;

/// <summary>A round until it settles, and closing and cancelling it.</summary>
internal sealed class RoundPages(
    Visit visit,
    RoundService rounds,
    AuditService audit,
    OutcomePages outcomes,
    RosterPages roster,
    NoticePages notices,
    Stakes stakes,
    KeyService keys,
    Workers workers,
    Clock clock
)
{
    // Past this many goods and bidders, a preview waits to be asked for.
    private const int LargestUnaskedPreview = 20_000;

    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages
            .MapGet("/feed", (HttpContext context, FeedStreamer feed, SignedInVisitor visitor) =>
                feed.StreamAsync(context, () => visitor.IdentifyAsync(context), FeedStart.Of(context.Request))
            )
            .Costs(Cost.Stream);
        pages.MapGet("/rounds/{id}", (string id, RoundPages page) => page.ShowAsync(id)).OrAnyoneIfPublished();
        pages.MapGet("/rounds/{id}/standing", (string id, RoundPages page) => page.StandingAsync(id));
        pages
            .MapPost("/rounds/{id}/close", (string id, RoundPages page) => page.CloseAsync(id))
            .For(AllowedRoles.Operators);
        pages
            .MapPost("/rounds/{id}/cancel", (string id, RoundPages page) => page.CancelAsync(id))
            .For(AllowedRoles.Operators);
    }

    public async Task<IResult> ShowAsync(string id, Bidding? bidding = null)
    {
        var round = visit.IsSignedIn ? await rounds.ViewAsync(visit.Caller, id) : null;
        if (round is null || round.Refusal?.Code == ErrorCodes.RoundNotFound.Name)
        {
            return await notices.ShowAsync(id);
        }

        return round.Refused ? visit.Refuse(round.Refusal) : await ShowAsync(round.Value, bidding);
    }

    public async Task<IResult> ShowAsync(RoundView round, Bidding? bidding = null)
    {
        await LargeRounds.BeforeShowingAsync(round);
        if (round.Status == RoundStatus.Settled)
        {
            return await outcomes.ShowAsync(round);
        }

        var page = new RoundPage.Data(round, clock.Now, await roster.AttendanceAsync(round));
        if (!round.IsBeforeClose())
        {
            return visit.Show(page);
        }

        if (!visit.Is(Role.Bidder))
        {
            return visit.Show(page with { Preview = await PreviewAsync(round, round.BidCount) });
        }

        var standing = await rounds.StandingBidAsync(visit.Caller, round.Id);
        if (standing.Refusal is { Kind: not RefusalKind.NotFound } refusal)
        {
            return visit.Refuse(refusal);
        }

        var stake = await stakes.OfAsync(round, visit.Caller.Id, visit.Cancel);
        var preview = await PreviewAsync(round, standing.Refused ? round.BidCount + 1 : round.BidCount);
        bidding = (bidding ?? new()) with { Stake = stake, Standing = standing.Value };
        Form.Default("capacity", TypedNumber.Write(bidding.StandingCapacity));
        bidding = bidding with { PlacingKey = await EarlierKeyAsync(bidding) };
        return visit.Show(page with { Bidding = bidding, Preview = preview });
    }

    /// <summary>The change that made the key which placed the standing bid, unless that is the visitor's present key.</summary>
    private async Task<ActivityItem?> EarlierKeyAsync(Bidding bidding)
    {
        if (
            bidding is not { StandingAmount: null, StandingBid: { } bid }
            || visit.Caller.Key?.Since is not { } replaced
        )
        {
            return null;
        }

        // A sealed bid never shows its amount, so only its time tells. A node trusts an old key for a moment more.
        if (bid.Envelope is not null && bid.At > replaced)
        {
            return null;
        }

        var changes = await keys.ChangesAsync(visit.Caller, Role.Bidder, visit.Caller.Id);
        return changes.Value?.LastOrDefault(change => change.At <= bid.At && change.At < replaced);
    }

    /// <summary>
    /// The number of bidders to preview unless asked: all who are invited, or else those who have bid.
    /// </summary>
    private static int LikelyBidders(RoundTerms terms, int standing) =>
        terms.Roster?.Count ?? Math.Clamp(standing, Math.Max(2, terms.MinBids ?? 0), Previews.MostBidders(terms));

    private async Task<Partition?> PreviewAsync(RoundView round, int standing)
    {
        var asked = Form.Whole("bidders", 1, Limits.BiddersPerRound);
        var likely = LikelyBidders(round, standing);
        Form.Default("bidders", $"{likely}");
        var wouldQueue = workers.AreBusy && Workers.IsLong(round, likely);
        if (asked is null && (wouldQueue || round.Goods.Count + likely > LargestUnaskedPreview))
        {
            return null;
        }

        return await Form.TryAsync("bidders", () =>
            audit.PreviewAsync(round, round.MechanismVersion, asked ?? likely, visit.Cancel)
        );
    }

    private async Task<IResult> StandingAsync(string id)
    {
        var round = await rounds.ViewAsync(visit.Caller, id);
        return round.Refused ? visit.Refuse(round.Refusal) : visit.Show(new RoundStanding.Data(round.Value));
    }

    private async Task<IResult> CloseAsync(string id)
    {
        var round = (await rounds.ViewAsync(visit.Caller, id)).Value;
        if (round is not null && OwesWarning(round))
        {
            Form.Fault("close", "The round is not closed yet. Read this first.");
            return await ShowAsync(id);
        }

        var outcome = await Form.TryAsync("action", () => rounds.CloseAsync(visit.Caller, id, visit.Cancel));
        return outcome is null ? await ShowAsync(id) : visit.GoTo($"/rounds/{id}");
    }

    // The form may be from before the round had a deadline, and so may have given no warning.
    private bool OwesWarning(RoundView round)
    {
        var mayClose = round.IsBeforeClose() && round.FirmDeadline != true;
        var isEarly = Slips.ClosingEarly(round, clock.Now) is not null;
        var wasWarned = Form["warned"] == OperatorPanel.Warning(round);
        return mayClose && isEarly && !wasWarned;
    }

    private async Task<IResult> CancelAsync(string id)
    {
        var round = await Form.TryAsync("reason", () => rounds.CancelAsync(visit.Caller, id, Form["reason"]));
        return round is null ? await ShowAsync(id) : visit.GoTo($"/rounds/{id}");
    }
}
