using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Ledger;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Server.Trustees;

namespace AuctionPlatform.Server.Ledger;

/// <summary>
/// The ledger, for the API and the console alike. Each answer covers all that was committed before it.
/// </summary>
internal sealed class LedgerService(
    LedgerSequencer sequencer,
    LedgerReader reader,
    LedgerInspection inspection,
    RoundService rounds,
    DrawRounds draws,
    DatabaseFormat format,
    Cosignatures cosignatures,
    LogSigner signer,
    MasterKey key
)
{
    public LogKeyHistory Keys => new(signer.VerifierKey, key.History.Handovers);

    public Task<Result<string>> CheckpointAsync() =>
        AtHeadAsync<string>(async head => await cosignatures.AddToAsync(signer.SignLedger(head.Size, head.Root)));

    public async Task<Result<Page<LedgerEntry>>> EntriesAsync(long? after, int limit)
    {
        // A full page needs no fresh head, so a long read does not wait for one at every step.
        var page = await reader.EntriesAsync(after ?? -1, limit);
        return page.Next is not null
            ? page
            : await AtHeadAsync<Page<LedgerEntry>>(async _ => await reader.EntriesAsync(after ?? -1, limit));
    }

    public Task<Result<ConsistencyProof>> ConsistencyAsync(long? from, long? to) =>
        AtHeadAsync<ConsistencyProof>(async head =>
        {
            var later = to ?? head.Size;
            if (later > head.Size)
            {
                return Refusal.BadInput($"The parameter 'to' is {later}, but the ledger has {head.Size} leaves.");
            }

            if (from is not { } earlier || earlier > later)
            {
                return Refusal.BadInput($"The parameter 'from' must be a size of the ledger, from 1 to {later}.");
            }

            return new ConsistencyProof(earlier, later, await reader.ConsistencyProofAsync(earlier, later, head));
        });

    public async Task<Result<LedgerProof>> ProofAsync(Caller caller, string id)
    {
        var round = await rounds.ViewAsync(caller, id);
        return round.Refused ? round.Refusal : await ProofAsync(round.Value, showsMoney: caller.IsStaff);
    }

    /// <summary>The same, for a round that the caller is known to be allowed to see.</summary>
    public async Task<Result<LedgerProof>> ProofAsync(RoundView round, bool showsMoney = false)
    {
        if (!round.HasEnded())
        {
            return ErrorCodes.RoundNotSettled.Refuse(
                $"Round '{round.Id}' has not ended, so the ledger has no ending for it."
            );
        }

        return await AtHeadAsync(head =>
            round is { Series: not null, BidsFrom: BidSource.Operator }
                ? ProveDrawAsync(round, head, showsMoney)
                : ProveEndingAsync(round, head)
        );
    }

    /// <summary>The proof of a bill's latest leaf, for a caller that is known to be allowed to see the bill.</summary>
    public Task<Result<LedgerProof>> BillProofAsync(string bidder) =>
        AtHeadAsync<LedgerProof>(async head =>
        {
            if (await reader.LastOfAsync(Streams.OfBill(bidder), head) is not { } last)
            {
                return ErrorCodes.BillNotFound.Refuse($"Bidder '{bidder}' has had no delivery, void or credit.");
            }

            var proof = await ProveAsync(last, head);
            return LedgerLeaf.Read(last.Entry).Account == Streams.OfBill(bidder)
                ? proof
                : throw new DamagedLedgerException($"leaf {last.Index} is not of the bill of '{bidder}'");
        });

    /// <summary>The proof of the latest prune's leaf, or null if there is none.</summary>
    public async Task<Result<LedgerProof>?> PruneProofAsync()
    {
        if (!format.IsAtLeast(3))
        {
            return null;
        }

        var proofs = await AtHeadAsync<LedgerProof[]>(async head =>
            await reader.LastOfAsync(Prune.LogName, head) is { } last ? new[] { await ProveAsync(last, head) } : []
        );
        return proofs.Value is [] ? null : proofs.Map(found => found[0]);
    }

    /// <summary>Opens a note, if it is of this ledger as it once stood.</summary>
    public Task<Result<LedgerCheckpoint>> OpenOwnAsync(string note) =>
        AtHeadAsync<LedgerCheckpoint>(async head =>
        {
            LedgerCheckpoint earlier;
            try
            {
                earlier = LogKeys.Follow(VerifierKey.Parse(Keys.Key), Keys.Handovers).SignerOf(note).OpenLedger(note);
            }
            catch (VerificationException unsigned)
            {
                return ErrorCodes.PruneConflict.Refuse(
                    $"The archive's checkpoint is not this log's. {unsigned.Message}"
                );
            }

            var isOwn =
                earlier.Size <= head.Size
                && (await reader.RootAtAsync(earlier.Size, head)).Span.SequenceEqual(earlier.Root.Span);
            return isOwn
                ? earlier
                : ErrorCodes.PruneConflict.Refuse(
                    "The ledger does not extend the archive's, as after a restore. Write a new archive."
                );
        });

    public Task<Result<Page<LedgerFault>>> FaultsAsync(string? after) =>
        AtHeadAsync<Page<LedgerFault>>(async head => await inspection.PageAsync(after, head));

    private async Task<LedgerProof> ProveAsync(LedgerEntry leaf, LedgerHead head) =>
        new(
            leaf.Index,
            leaf.Entry,
            signer.SignLedger(head.Size, head.Root),
            await reader.InclusionProofAsync(leaf, head),
            Keys.Handovers
        );

    /// <summary>Does work on the latest head, and turns any damage that it meets into a refusal.</summary>
    private async Task<Result<T>> AtHeadAsync<T>(Func<LedgerHead, Task<Result<T>>> use)
        where T : class
    {
        if (format.RefuseBelow(2, "The ledger") is { } pending)
        {
            return pending;
        }

        try
        {
            var head = await AdmittedRequest.WaitOutsideAsync(sequencer.CatchUpAsync());
            return await use(head);
        }
        catch (DamagedLedgerException damage)
        {
            return ErrorCodes.LedgerDamaged.Refuse($"The ledger was changed in the database: {damage.Message}.");
        }
    }

    private async Task<Result<LedgerProof>> ProveDrawAsync(RoundView round, LedgerHead head, bool showsMoney)
    {
        try
        {
            var (stored, place) = await draws.FindAsync(round.Id) ?? throw new DamagedStreamException("it is gone");
            var leaf = await reader.LastOfAsync(
                Streams.OfDraws(stored.Batch.Series),
                head,
                upToSize: stored.Batch.Index + 1
            );
            return
                leaf is not null
                && LedgerLeaf.Read(leaf.Entry).Root == BillEntry.HashOf(Encoding.UTF8.GetBytes(stored.Text))
                ? await ProveAsync(leaf, head) with
                {
                    Draw = stored.Lines.Prove(stored.Text, place, showsMoney),
                }
                : throw new DamagedLedgerException($"it has no leaf for the draw '{round.Id}'");
        }
        catch (DamagedStreamException damage)
        {
            return Refusals.Damaged(ErrorCodes.RoundDamaged, $"round '{round.Id}'", damage);
        }
    }

    private async Task<Result<LedgerProof>> ProveEndingAsync(RoundView round, LedgerHead head)
    {
        var last = await reader.LastOfAsync(Streams.OfRound(round.Id), head) ?? throw NoEnding();
        var proof = await ProveAsync(last, head);

        // The proof vouches for the leaf's text, and not for the column by which it was found.
        var leaf = LedgerLeaf.Read(last.Entry);
        return leaf.IsEnding && leaf.Round == round.Id ? proof : throw NoEnding();

        DamagedLedgerException NoEnding() => new($"it has no ending for round '{round.Id}'");
    }
}
