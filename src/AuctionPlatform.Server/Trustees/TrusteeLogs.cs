using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Trustees;

/// <summary>A round's log at its close: what trustees are handed, and what checks their releases.</summary>
internal sealed record ClosedLog(Closing Closing, ClosedRound Round);

/// <summary>A round's log at its end: what trustees are handed, and who may confirm it.</summary>
internal sealed record EndedLog(AuditBundle Bundle, TrusteePanel Panel);

/// <summary>
/// The two states of a log that trustees ask about. Each trustee fetches each and answers it, mostly within moments
/// of the others, so one read serves them all.
/// </summary>
internal sealed class TrusteeLogs(StoredRoundReader reader, Workers workers, LogSigner signer)
{
    private readonly SharedWork<object> _reads = new(mostKept: 8);

    public Task<Result<ClosedLog>> ClosedAsync(Caller trustee, RoundView round, CancellationToken cancel)
    {
        return ReadAsync(trustee, round, Closed, cancel);

        Result<ClosedLog> Closed(StoredRound stored)
        {
            if (!TrusteeRules.IsWaiting(stored.State))
            {
                var why = stored.State.IsFinished ? "has ended" : "has not closed";
                return ErrorCodes.NotDue.Refuse($"Round '{round.Id}' {why}, so it takes no shares.");
            }

            var closed = stored.ClosedRound(signer);
            string[] envelopes = closed.Panel.Terms.RoundKeys
                ? []
                : [.. closed.Bids.Select(bid => bid.Envelope.ToString())];
            return new ClosedLog(new(stored.EntryTexts(), closed.Checkpoint, envelopes), closed);
        }
    }

    public Task<Result<EndedLog>> EndedAsync(Caller trustee, RoundView round, CancellationToken cancel)
    {
        return ReadAsync(trustee, round, Ended, cancel);

        Result<EndedLog> Ended(StoredRound stored) =>
            stored.State.IsFinished
                ? new EndedLog(stored.Bundle(signer, null), stored.Panel())
                : RoundRules.NoOutcome(stored.State);
    }

    private async Task<Result<T>> ReadAsync<T>(
        Caller trustee,
        RoundView round,
        Func<StoredRound, Result<T>> compute,
        CancellationToken cancel
    )
        where T : class
    {
        var isLarge = Workers.IsLong(round.EntryCount);
        var isLong = Workers.IsLong((long)round.EntryCount + round.Goods.Count);
        var key = (typeof(T), round.Id, round.EntryCount);

        // The turn comes first, or one trustee's queue would hold up all who share its read.
        var read = await reader.InTurnAsync(
            trustee,
            isLarge,
            () => _reads.RunAsync(key, ReadOnceAsync, keep: true, cancel),
            cancel
        );
        return read.Map(value => (T)value);

        Task<Result<object>> ReadOnceAsync(CancellationToken stop) =>
            reader.ReadAsync(new(round.Id, Topic: null), ComputeAsync, stop);

        Task<Result<object>> ComputeAsync(StoredRound stored, CancellationToken stop) =>
            workers.TryRunAsync(isLong, () => compute(stored).Map<object>(value => value), stop);
    }
}
