using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Server.Ledger;
using AuctionPlatform.Server.Pruning;
using AuctionPlatform.Server.Publishing;
using AuctionPlatform.Web.Rounds;

namespace AuctionPlatform.Web.Ledger;

internal static class LedgerRoutes
{
    private static ErrorCode[] Problems => [ErrorCodes.LedgerDamaged, ErrorCodes.UpgradePending];

    public static void MapLedger(this IEndpointRouteBuilder api)
    {
        var ledger = api.MapGroup("").WithTags("Ledger");
        ledger
            .MapGet("/ledger/checkpoint", Checkpoint)
            .Named("getLedgerCheckpoint", "Show the ledger's signed root", "It covers all that was committed before.")
            .ForAnyone()
            .Answers("A C2SP signed note, with any cosignatures.", "LedgerCheckpoint")
            .Refuses(Problems);
        ledger
            .MapGet("/ledger/keys", Keys)
            .Named("getLogKeys", "Show the log's key, and the handovers that lead to it")
            .ForAnyone()
            .Answers("The key, and one note for each rotation.");
        ledger
            .MapGet("/ledger/entries", Entries)
            .Named("listLedgerEntries", "List the ledger's leaves", "The cursor is the index of the last leaf seen.")
            .For(AllowedRoles.StaffAndTrustees)
            .Answers("A page.")
            .Refuses(Problems);
        ledger
            .MapGet("/ledger/consistency", Consistency)
            .Named("getConsistencyProof", "Prove that the ledger extends an earlier size")
            .For(AllowedRoles.EveryRole)
            .Answers("The proof.")
            .Refuses(Problems);
        ledger
            .MapGet("/ledger/faults", Faults)
            .Named(
                "listLedgerFaults",
                "Have the node hold its database against the ledger",
                "It names deleted rows, edited accounts and totals that are not sums. An empty page may have a next."
            )
            .For(AllowedRoles.Staff)
            .Costs(Cost.Heavy)
            .Answers("A page.")
            .Refuses(Problems);
        ledger
            .MapGet("/rounds/{id}/proof", Proof)
            .Named("getLedgerProof", "Prove that a round's ending is in the ledger")
            .For(AllowedRoles.People)
            .OrAnyoneIfPublished()
            .Costs(Cost.Heavy)
            .EvenIfSuspended()
            .Answers("The leaf, a checkpoint, and the hashes between them.")
            .Refuses([ErrorCodes.RoundNotSettled, .. RoundProblems.OfRound, .. Problems]);
        MapPrunes(ledger);
    }

    private static void MapPrunes(IEndpointRouteBuilder ledger)
    {
        ledger
            .MapPost("/prunes", Prune)
            .Named(
                "prune",
                "Delete the rounds of an archive",
                "Use `auction prune`, which writes and verifies the archive first: the node takes your word for it."
            )
            .For(AllowedRoles.Operators)
            .Answers("The prune is in the ledger, and the nodes carry it out.")
            .Refuses([ErrorCodes.TooYoung, ErrorCodes.PruneConflict, .. Problems]);
        ledger
            .MapGet("/prunes", PruneStatus)
            .Named("getPruneStatus", "Show how long rounds are kept, and the latest prune")
            .For(AllowedRoles.People)
            .Costs(Cost.Heavy)
            .EvenIfSuspended()
            .Answers("The days, and any prune with the proof of its leaf.")
            .Refuses(ErrorCodes.LedgerDamaged);
    }

    private static async Task<Ok<PruneStatus>> Prune(Body<NewPrune> body, Caller caller, PruneService prunes) =>
        await prunes.BeginAsync(caller, body.Value);

    private static async Task<Ok<PruneStatus>> PruneStatus(Caller caller, PruneService prunes) =>
        await prunes.StatusAsync(caller);

    private static async Task<PlainText> Checkpoint(LedgerService ledger) => new(await ledger.CheckpointAsync());

    private static Ok<LogKeyHistory> Keys(LedgerService ledger) => ledger.Keys;

    private static async Task<Ok<Page<LedgerEntry>>> Entries(PageQuery page, LedgerService ledger) =>
        await ledger.EntriesAsync(page.AfterNumber, page.Limit);

    private static async Task<Ok<ConsistencyProof>> Consistency(
        [About("The earlier size. It is required.", Least = 1)] Query<long?> from,
        [About("The later size. The default is the latest.", Least = 1)] Query<long?> to,
        LedgerService ledger
    ) => await ledger.ConsistencyAsync(from.Value, to.Value);

    private static async Task<Ok<Page<LedgerFault>>> Faults(
        [About("The `next` of the page before.")] Query<string> after,
        LedgerService ledger
    ) => await ledger.FaultsAsync(after.Value);

    private static async Task<Ok<LedgerProof>> Proof(
        string id,
        Caller? caller,
        PublishedRounds published,
        LedgerService ledger
    ) => await published.ReadAsync(caller, id, reader => ledger.ProofAsync(reader, id));
}
