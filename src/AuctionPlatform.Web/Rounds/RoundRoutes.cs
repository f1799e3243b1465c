using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Server.Publishing;
using AuctionPlatform.Server.Rounds;
using OkOrCreated = Microsoft.AspNetCore.Http.HttpResults.Results<
    AuctionPlatform.Web.Http.Ok<AuctionPlatform.Domain.Rounds.RoundView>,
    AuctionPlatform.Web.Http.Created<AuctionPlatform.Domain.Rounds.RoundView>
>;

namespace AuctionPlatform.Web.Rounds;

internal static class RoundRoutes
{
    public static void MapRounds(this IEndpointRouteBuilder api)
    {
        var rounds = api.MapGroup("").WithTags("Rounds");
        rounds
            .MapPost("/rounds", Create)
            .Named(
                "createRound",
                "Create a round",
                "With `bids` it is an instant round, settled in this reply. Give an `id` to make the call safe to repeat."
            )
            .For(AllowedRoles.Operators)
            .TakesUpTo(ApiLimits.RequestBytes)
            .Answers("The new round.", status: StatusCodes.Status201Created)
            .Answers("This very round existed.", status: StatusCodes.Status200OK)
            .Refuses(
                ErrorCodes.RoundExists,
                ErrorCodes.RoundPruned,
                ErrorCodes.GoodsStillSold,
                ErrorCodes.RoundNotFound,
                ErrorCodes.RoundNotSettled,
                ErrorCodes.RoundDamaged,
                ErrorCodes.DeadlinePassed,
                ErrorCodes.UnknownTrustee,
                ErrorCodes.TrusteeDamaged,
                ErrorCodes.UpgradePending
            );
        rounds
            .MapGet("/rounds", List)
            .Named(
                "listRounds",
                "List rounds",
                "A bidder sees the rounds with no roster, and those whose roster names it."
            )
            .For(AllowedRoles.People)
            .Costs(Cost.Heavy)
            .Answers("A page.")
            .Refuses(ErrorCodes.SeriesNotFound, ErrorCodes.SeriesDamaged);
        rounds
            .MapGet("/rounds/{id}", Show)
            .Named("getRound", "Show a round")
            .For(AllowedRoles.People)
            .OrAnyoneIfPublished()
            .Costs(Cost.Heavy)
            .Answers("The round.")
            .Refuses(RoundProblems.OfRound);
        rounds
            .MapGet("/rounds/{id}/terms", Terms)
            .Named(
                "getSignedTerms",
                "Prove a round's terms",
                "Bid on these, and not on the round's JSON, which nothing signs."
            )
            .For(AllowedRoles.EveryRole)
            .OrAnyoneIfPublished()
            .Costs(Cost.Heavy)
            .Answers("The entries that set them, a checkpoint, and the hashes between them.")
            .Refuses([ErrorCodes.UpgradePending, .. RoundProblems.OfRound]);
        rounds
            .MapPost("/rounds/{id}/amend", Amend)
            .Named(
                "amendRound",
                "Amend a round",
                "While it is scheduled or open. New `goods` or a new `reserve` void every standing bid."
            )
            .For(AllowedRoles.Operators)
            .TakesUpTo(ApiLimits.RequestBytes)
            .Answers("The round, on its new terms. With round keys they are its `proposal` until trustees approve.")
            .Refuses([
                ErrorCodes.AwaitingTrustees,
                ErrorCodes.RoundClosed,
                ErrorCodes.RoundCancelled,
                ErrorCodes.NotAmendable,
                ErrorCodes.UpgradePending,
                ErrorCodes.DeadlineEarlier,
                ErrorCodes.DeadlinePassed,
                ErrorCodes.NoRoster,
                .. RoundProblems.OfRound,
            ]);
        rounds
            .MapPost("/rounds/{id}/close", Close)
            .Named(
                "closeRound",
                "Close and settle a round",
                "Every call gives the same outcome. With fewer than `minBids` the round is cancelled."
            )
            .For(AllowedRoles.Operators)
            .Answers("The outcome.")
            .Refuses([
                ErrorCodes.RoundCancelled,
                ErrorCodes.DeadlineFirm,
                ErrorCodes.AwaitingTrustees,
                .. RoundProblems.OfRound,
            ]);
        rounds
            .MapPost("/rounds/{id}/cancel", Cancel)
            .Named("cancelRound", "Cancel a round", "Before close only. Its bids are never opened.")
            .For(AllowedRoles.Operators)
            .Answers("The cancelled round.", "CancelledRound")
            .Refuses([ErrorCodes.RoundClosed, ErrorCodes.RoundCancelled, .. RoundProblems.OfRound]);
        rounds
            .MapGet("/rounds/{id}/outcome", Outcome)
            .Named(
                "getOutcome",
                "Show a round's outcome",
                "Under private disclosure a bidder gets no totals, and no money but its own."
            )
            .For(AllowedRoles.People)
            .OrAnyoneIfPublished()
            .Costs(Cost.Heavy)
            .Answers("The outcome.")
            .Refuses(RoundProblems.OfOutcome);
        api.MapBids();
    }

    private static async Task<OkOrCreated> Create(
        Caller caller,
        Body<NewRound> body,
        HttpResponse response,
        RoundService rounds,
        CancellationToken cancel
    ) => ReplyOf(await rounds.CreateAsync(caller, body.Value, cancel), response);

    public static OkOrCreated ReplyOf(Result<Creation> created, HttpResponse response)
    {
        if (created.Refused)
        {
            return new Ok<RoundView>(created.Refusal);
        }

        var round = created.Value.Round;
        response.Headers.Location = $"/v1/rounds/{round.Id}";
        return created.Value.IsNew ? new Created<RoundView>(round) : new Ok<RoundView>(round);
    }

    private static async Task<Ok<Page<RoundView>>> List(
        Caller caller,
        [About("Only rounds that stand so.")] Query<RoundStatus?> status,
        [About("Text in the id or title.")] Query<string> search,
        [About("Only rounds created at or after this time.")] Query<DateTimeOffset?> from,
        [About("Only rounds created before this time.")] Query<DateTimeOffset?> to,
        [About("For a bidder: only rounds in which it has bid, even if that bid is gone.")] Query<bool?> mine,
        [About("Only the rounds of this series. Draws are listed only so.")] Query<string> series,
        OrderedPageQuery page,
        RoundService rounds
    )
    {
        var query = new RoundQuery
        {
            Status = status.Value,
            Search = search.Value,
            Period = new(from.Value, to.Value),
            Mine = mine.Value ?? false,
            Series = series.Value,
        };
        var listed = await rounds.ListAsync(caller, query, page.Paging);
        await LargeRounds.BeforeShowingAsync(listed.Items);
        return listed;
    }

    private static async Task<Ok<RoundView>> Show(
        string id,
        Caller? caller,
        [About("Show it as it stood after this many entries.", Least = 1)] Query<long?> at,
        PublishedRounds published,
        AuditService audit,
        CancellationToken cancel
    ) =>
        at.Value is { } entries
            ? await published.ReadAsync(caller, id, reader => audit.ViewAtAsync(reader, id, entries, cancel))
            : await published.ViewAsync(caller, id);

    private static async Task<Ok<SignedTerms>> Terms(
        string id,
        Caller? caller,
        [About("Prove them as they stood after this many entries.", Least = 1)] Query<long?> at,
        PublishedRounds published,
        TermsService terms
    ) => await published.ReadAsync(caller, id, reader => terms.SignedAsync(reader, id, at.Value));

    private static async Task<Ok<RoundView>> Amend(
        string id,
        Caller caller,
        Body<Amendment> body,
        IdempotencyKey key,
        RoundService rounds
    ) => await rounds.AmendAsync(caller, id, body.Value, key.Value);

    private static async Task<Ok<Outcome>> Close(
        string id,
        Caller caller,
        RoundService rounds,
        CancellationToken cancel
    ) => await rounds.CloseAsync(caller, id, cancel);

    private static async Task<Ok<RoundView>> Cancel(
        string id,
        Caller caller,
        Body<Cancellation> body,
        RoundService rounds
    ) => await rounds.CancelAsync(caller, id, body.Value.Reason);

    private static async Task<Ok<Outcome>> Outcome(
        string id,
        Caller? caller,
        PublishedRounds published,
        RoundService rounds
    ) => await published.ReadAsync(caller, id, reader => rounds.OutcomeAsync(reader, id));
}
