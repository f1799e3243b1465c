using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Trustees;
using AuctionPlatform.Web.Accounts;
using AuctionPlatform.Web.Rounds;

namespace AuctionPlatform.Web.Trustees;

internal static class TrusteeRoutes
{
    // A share for each bidder that a round may have, and room to spare for any spacing.
    private const int ReleaseBytes = 200 * TrusteeTerms.MostBidders;

    public static void MapTrustees(this IEndpointRouteBuilder api)
    {
        var trustees = api.MapGroup("").WithTags("Trustees");
        MapRegister(trustees);
        MapDuties(trustees);
    }

    private static void MapRegister(IEndpointRouteBuilder api)
    {
        api.MapPost("/trustees", Create)
            .Named("createTrustee", "Register a trustee", "Its public key never changes.")
            .For(AllowedRoles.Operators)
            .Answers("The trustee, with its API key, which is shown once.", "TrusteeWithKey")
            .Refuses(ErrorCodes.TrusteeExists, ErrorCodes.TrusteeDamaged, ErrorCodes.UpgradePending);
        api.MapGet("/trustees", List)
            .Named("listTrustees", "List trustees")
            .For(AllowedRoles.Staff)
            .Answers("A page, in order of id.", "TrusteePage");
        new RoleRoutes(api, Role.Trustee).MapOneAccount();
        api.MapGet("/rounds/{id}/trustees", Progress)
            .Named("getTrusteeProgress", "Show which of a round's trustees have answered")
            .For(AllowedRoles.EveryRole)
            .Answers("Who has released and confirmed it, and whom it waits for.")
            .Refuses([ErrorCodes.NoTrustees, .. RoundProblems.OfRound]);
        api.MapPost("/ledger/cosignatures", Cosign)
            .Named("cosignLedger", "Cosign a checkpoint of the ledger")
            .For(AllowedRoles.Trustees)
            .Answers("The cosignature.")
            .Refuses(ErrorCodes.BadAnswer);
        api.MapGet("/ledger/cosignatures", ListCosignatures)
            .Named("listCosignatures", "List the latest checkpoint that each trustee cosigned")
            .For(AllowedRoles.EveryRole)
            .Answers("A page, in order of trustee.");
    }

    private static void MapDuties(IEndpointRouteBuilder api)
    {
        api.MapGet("/duties", ListDuties)
            .Named("listDuties", "List the rounds that need you now")
            .For(AllowedRoles.Trustees)
            .Answers("A page, in order of round.");
        api.MapPost("/duties/{id}/approval", Approve)
            .Named("approveRound", "Approve a round's terms, or its proposal", "A repeat changes nothing.")
            .For(AllowedRoles.Trustees)
            .Costs(Cost.Heavy)
            .Answers("Where the round then stands.")
            .Refuses([ErrorCodes.NotDue, ErrorCodes.BadAnswer, ErrorCodes.UpgradePending, .. RoundProblems.OfRound]);
        api.MapGet("/duties/{id}/closing", GetClosing)
            .Named("getClosing", "Fetch a closed round's log and envelopes")
            .For(AllowedRoles.Trustees)
            .Costs(Cost.Heavy)
            .Answers("The closing.")
            .Refuses([ErrorCodes.NotDue, .. RoundProblems.OfRound]);
        api.MapPost("/duties/{id}/release", SendRelease)
            .Named("releaseShares", "Give your shares of a closed round", "A repeat changes nothing.")
            .For(AllowedRoles.Trustees)
            .TakesUpTo(ReleaseBytes)
            .Costs(Cost.Heavy)
            .Answers("Where the round then stands.")
            .Refuses([ErrorCodes.NotDue, ErrorCodes.BadAnswer, .. RoundProblems.OfRound]);
        api.MapGet("/duties/{id}/bundle", GetBundle)
            .Named("getBundleToConfirm", "Fetch the full bundle of a round that names you")
            .For(AllowedRoles.Trustees)
            .Costs(Cost.Heavy)
            .Answers("The bundle.")
            .Refuses([ErrorCodes.RoundNotSettled, .. RoundProblems.OfRound]);
        api.MapGet("/duties/{id}/proof", GetProof)
            .Named("getProofToConfirm", "Prove that the ending of a round that names you is in the ledger")
            .For(AllowedRoles.Trustees)
            .Costs(Cost.Heavy)
            .Answers("The leaf, a checkpoint, and the hashes between them.")
            .Refuses([ErrorCodes.RoundNotSettled, ErrorCodes.LedgerDamaged, .. RoundProblems.OfRound]);
        api.MapPost("/duties/{id}/confirmation", Confirm)
            .Named("confirmRound", "Confirm a round's ending", "A repeat changes nothing.")
            .For(AllowedRoles.Trustees)
            .Costs(Cost.Heavy)
            .Answers("Where the round then stands.")
            .Refuses([ErrorCodes.NotDue, ErrorCodes.BadAnswer, .. RoundProblems.OfRound]);
    }

    private static async Task<Created<AccountView>> Create(
        Caller caller,
        Body<NewTrustee> body,
        IdempotencyKey key,
        TrusteeService trustees
    ) => await trustees.RegisterAsync(caller, body.Value, key.Value);

    private static async Task<Ok<Page<AccountView>>> List(PageQuery page, AccountService accounts) =>
        await accounts.ListAsync(Role.Trustee, page.After, page.Limit);

    private static async Task<Ok<TrusteeProgress>> Progress(string id, Caller caller, DutyService duties) =>
        await duties.ProgressAsync(caller, id);

    private static async Task<Ok<Cosignature>> Cosign(
        Caller caller,
        Body<NewCosignature> body,
        TrusteeService trustees
    ) => await trustees.CosignAsync(caller, body.Value.Checkpoint);

    private static async Task<Ok<Page<Cosignature>>> ListCosignatures(PageQuery page, TrusteeService trustees) =>
        await trustees.CosignaturesAsync(page.After, page.Limit);

    private static async Task<Ok<Page<Duty>>> ListDuties(
        Caller caller,
        [About("Also list the rounds that wait for your approval.")] Query<bool?> approvals,
        PageQuery page,
        DutyService duties
    ) => await duties.ListAsync(caller, approvals.Value ?? false, page.After, page.Limit);

    private static async Task<Ok<TrusteeProgress>> Approve(
        string id,
        Caller caller,
        Body<NewApproval> body,
        DutyService duties
    ) => await duties.ApproveAsync(caller, id, body.Value);

    private static async Task<Ok<Closing>> GetClosing(
        string id,
        Caller caller,
        DutyService duties,
        CancellationToken cancel
    ) => await duties.ClosingAsync(caller, id, cancel);

    private static async Task<Ok<TrusteeProgress>> SendRelease(
        string id,
        Caller caller,
        Body<Release> body,
        DutyService duties,
        CancellationToken cancel
    ) => await duties.ReleaseAsync(caller, id, body.Value, cancel);

    private static async Task<Ok<AuditBundle>> GetBundle(
        string id,
        Caller caller,
        DutyService duties,
        CancellationToken cancel
    ) => await duties.BundleAsync(caller, id, cancel);

    private static async Task<Ok<LedgerProof>> GetProof(string id, Caller caller, DutyService duties) =>
        await duties.ProofAsync(caller, id);

    private static async Task<Ok<TrusteeProgress>> Confirm(
        string id,
        Caller caller,
        Body<NewConfirmation> body,
        DutyService duties,
        CancellationToken cancel
    ) => await duties.ConfirmAsync(caller, id, body.Value.Signature, cancel);
}
