using System.Security.Cryptography;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.Server.Ledger;

namespace AuctionPlatform.Server.Pruning;

/// <summary>Records a prune, which the <see cref="Pruner"/> then carries out, and says how the latest stands.</summary>
internal sealed class PruneService(
    StreamServices streams,
    LedgerService ledger,
    RoundDeleter deleter,
    PruneHorizon horizon,
    Pruner pruner,
    DatabaseFormat format,
    NodeSettings settings,
    Clock clock
)
{
    private PruneStatus Rules => new(settings.KeepDays, clock.Now);

    /// <summary>The route checks that the caller is an operator.</summary>
    public async Task<Result<PruneStatus>> BeginAsync(Caller caller, NewPrune request)
    {
        var refusal = RefuseInput(request) ?? format.RefuseBelow(3, "Pruning") ?? Rules.RefuseTooYoung(request.Before);
        if (refusal is not null)
        {
            return refusal;
        }

        var archived = await ledger.OpenOwnAsync(request.Checkpoint);
        if (archived.Refused)
        {
            return archived.Refusal;
        }

        var secret = new PruneSecret(request.Totals, RandomNumberGenerator.GetBytes(Commitment.SaltBytes));
        var totals = Commitment.Compute(secret.Salt, secret.Totals);
        var prune = new Prune(request.Before.ToUniversalTime(), archived.Value.Size, request.Archive, totals);
        if (await new PruneLog(streams).BeginAsync(new(clock.Now, prune, caller.By), secret) is { } unrecorded)
        {
            return unrecorded;
        }

        var status = await StatusAsync(caller);
        await horizon.RefreshAsync();
        return status;
    }

    public async Task<Result<PruneStatus>> StatusAsync(Caller caller)
    {
        // The proof first: a prune that begins meanwhile is then either in both, or found out below.
        var proof = await ledger.PruneProofAsync();
        var log = new PruneLog(streams);
        if ((proof?.Refusal ?? await log.LoadAsync()) is { } refusal)
        {
            return refusal;
        }

        if (proof is null || log.Latest is not { } latest)
        {
            return Rules;
        }

        if (LedgerLeaf.Read(proof.Value!.Entry).Prune != latest.Prune)
        {
            return Refusal.Unavailable("A prune has just begun.");
        }

        var rounds = await deleter.CountDeletedAsync(latest);
        var view = new PruneView(
            latest.Prune.Before,
            latest.Prune.Archive,
            rounds,
            Finished: !log.IsUnderWay,
            proof.Value
        );
        var forStaff = view with
        {
            Totals = latest.Secret.Totals,
            Salt = Convert.ToBase64String(latest.Secret.Salt),
            Fault = log.IsUnderWay ? pruner.Fault : null,
        };
        return Rules with { Latest = caller.IsStaff ? forStaff : view };
    }

    private static Refusal? RefuseInput(NewPrune request)
    {
        if (!IsHash(request.Archive) || !IsHash(request.Totals))
        {
            return Refusal.BadInput(
                "'archive' and 'totals' must each be a SHA-256, as 64 hexadecimal digits in lower case."
            );
        }

        return request.Before.UtcTicks % TimeSpan.TicksPerMicrosecond == 0
            ? null
            : Refusal.BadInput("'before' must be in whole microseconds.");
    }

    private static bool IsHash(string text) =>
        text.Length == 2 * SHA256.HashSizeInBytes && text.All(char.IsAsciiHexDigitLower);
}
