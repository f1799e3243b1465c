using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Web.Feed;
using AuctionPlatform.Web.Http;
using AuctionPlatform.Web.Rounds;
using AuctionPlatform.Web.WebConsole.Frame;
using AuctionPlatform.Web.WebConsole.Outcomes;
using AuctionPlatform.Web.WebConsole.SignIn;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.WebConsole.Rounds;

/// <summary>The list of rounds, and a round until it settles: bidding, closing and cancelling.</summary>
internal sealed class RoundPages(Visit visit, RoundService rounds, AuditService audit, OutcomePages outcomes)
{
    private const int RoundsPerPage = 25;

    // Past this many goods and bidders, a preview waits to be asked for.
    private const int LargestUnaskedPreview = 20_000;

    private Form Form => visit.Form;

    private string? IdempotencyKey => Form.Text("once", "The form's key");

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/", (RoundPages page) => page.ListAsync());
        pages
            .MapGet("/feed", (HttpContext context, FeedStreamer feed, SignInCookie cookie) =>
                feed.StreamAsync(context, cookie.Read(context) ?? "")
            )
            .WithMetadata(new AlwaysAdmitted());
        pages.MapGet("/rounds/{id}", (string id, RoundPages page) => page.ShowAsync(id));
        pages.MapGet("/rounds/{id}/standing", (string id, RoundPages page) => page.StandingAsync(id));
        pages.MapPost("/rounds/{id}/bid", (string id, RoundPages page) => page.BidAsync(id)).OnlyFor(Role.Bidder);
        pages
            .MapPost("/rounds/{id}/withdraw", (string id, RoundPages page) => page.WithdrawAsync(id))
            .OnlyFor(Role.Bidder);
        pages
            .MapGet("/rounds/{id}/receipt.json", (string id, RoundPages page) => page.ReceiptAsync(id))
            .OnlyFor(Role.Bidder);
        pages.MapPost("/rounds/{id}/close", (string id, RoundPages page) => page.CloseAsync(id)).OnlyFor(Role.Operator);
        pages
            .MapPost("/rounds/{id}/cancel", (string id, RoundPages page) => page.CancelAsync(id))
            .OnlyFor(Role.Operator);
    }

    private async Task<IResult> ListAsync()
    {
        var request = visit.Context.Request;
        var (status, search, after) = (
            request.Choice<RoundStatus>("status"),
            request.Text("search")?.Trim(),
            request.Number("after")
        );
        var page = await rounds.ListAsync(visit.Caller, status, search, new(after, RoundsPerPage, NewestFirst: true));

        // What a bidder can act on comes first, however many rounds have settled since it opened.
        var open =
            visit.Is(Role.Bidder) && (status, search, after) is (null, null, null)
                ? await rounds.ListAsync(visit.Caller, RoundStatus.Open, null, new(null, 6, NewestFirst: true))
                : null;
        return visit.Show(new RoundListPage.Data(page, open));
    }

    private async Task<IResult> ShowAsync(string id, Receipt? withdrawal = null)
    {
        var found = await rounds.ViewAsync(visit.Caller, id);
        if (found.Refused)
        {
            return visit.Refuse(found.Refusal);
        }

        var round = found.Value;
        if (round.Status == RoundStatus.Settled)
        {
            return await outcomes.ShowAsync(round);
        }

        var mine = visit.Is(Role.Bidder) ? await rounds.StandingBidAsync(visit.Caller, id) : null;
        if (mine?.Refusal is { Kind: not RefusalKind.NotFound } refusal)
        {
            return visit.Refuse(refusal);
        }

        var takesBids = round.Status is RoundStatus.Open or RoundStatus.Scheduled;
        var preview = takesBids ? await PreviewAsync(round, joining: mine is { Refused: true }) : null;
        return visit.Show(new RoundPage.Data(round, mine?.Value, withdrawal, preview));
    }

    private async Task<Partition?> PreviewAsync(RoundView round, bool joining)
    {
        var asked = Form.Whole("bidders", 1, Limits.BiddersPerRound);
        var likely =
            round.Mechanism == Auctioneer.PersonalMechanism
                ? round.Roster?.Count ?? 1
                : Math.Max(round.BidCount + (joining ? 1 : 0), 2);
        Form.Default("bidders", $"{Math.Min(likely, Limits.BiddersPerRound)}");
        return asked is null && round.Goods.Count + likely > LargestUnaskedPreview
            ? null
            : await Form.TryAsync("bidders", () =>
                audit.PreviewAsync(round, round.MechanismVersion, asked ?? likely, visit.Cancel)
            );
    }

    private async Task<IResult> StandingAsync(string id) =>
        await rounds.ViewAsync(visit.Caller, id) is var found && found.Refused
            ? visit.Refuse(found.Refusal)
            : visit.Show(new RoundStanding.Data(found.Value));

    private async Task<IResult> BidAsync(string id)
    {
        if (Form.Number("amount", "Your bid") is not { } amount)
        {
            Form.Fault("amount", "Write your bid as a number.");
            return await ShowAsync(id);
        }

        return await Form.TryAsync("amount", () => rounds.BidAsync(visit.Caller, id, amount, IdempotencyKey)) is null
            ? await ShowAsync(id)
            : visit.GoTo($"/rounds/{id}");
    }

    // No redirect: a withdrawal's receipt is given only in this reply.
    private async Task<IResult> WithdrawAsync(string id) =>
        await ShowAsync(
            id,
            await Form.TryAsync("action", () => rounds.WithdrawAsync(visit.Caller, id, IdempotencyKey))
        );

    private async Task<IResult> ReceiptAsync(string id) =>
        visit.Download(await rounds.StandingBidAsync(visit.Caller, id), $"{id}-receipt.json");

    private async Task<IResult> CloseAsync(string id) =>
        await Form.TryAsync("action", () => rounds.CloseAsync(visit.Caller, id, visit.Cancel)) is null
            ? await ShowAsync(id)
            : visit.GoTo($"/rounds/{id}");

    private async Task<IResult> CancelAsync(string id) =>
        await Form.TryAsync("reason", () => rounds.CancelAsync(visit.Caller, id, Form["reason"])) is null
            ? await ShowAsync(id)
            : visit.GoTo($"/rounds/{id}");
}
