using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;
using AuctionPlatform.Storage.Trustees;

namespace AuctionPlatform.Grains.Rounds;

/// <summary>Stores and reads trustees' answers on any node. The fence orders those that come at once.</summary>
public sealed class AnswerBook(IEventStore store, Journal journal, MasterKey key, RoundArchive archive)
{
    /// <summary>Stores an answer that has been checked. A trustee's first of each kind stands.</summary>
    public async Task<Refusal?> AddAsync(string round, Answer answer, IReadOnlyList<string>? shares)
    {
        // Each conflict is another trustee's answer getting in, so there are few.
        for (var attempt = 0; attempt < TrusteeTerms.MostTrustees; attempt++)
        {
            var log = await ReadAsync(round);
            if (log.Refused || log.Value.Has(answer.Kind, answer.Trustee))
            {
                return log.Refusal;
            }

            if (journal.IsFull)
            {
                return Refusals.Busy;
            }

            var fate = await log.Value.AppendAsync(journal, answer, shares);
            if (fate != Commit.Conflict)
            {
                return fate == Commit.Stored ? null : Refusals.NotConfirmed;
            }
        }

        return Refusals.NotConfirmed;
    }

    /// <summary>The bundle with the confirmations so far, if trustees opened its round.</summary>
    public async Task<Result<AuditBundle>> AddConfirmationsAsync(string round, Result<AuditBundle> bundle)
    {
        if (bundle.Refused || bundle.Value.VoidBids is null)
        {
            return bundle;
        }

        var log = await ReadAsync(round);
        return log.Map(answers =>
            bundle.Value with
            {
                Confirmations =
                [
                    .. answers
                        .Of(DutyKind.Confirm)
                        .Select(answer => new Confirmation(answer.Trustee, answer.Signature)),
                ],
            }
        );
    }

    private async Task<Result<AnswerLog>> ReadAsync(string round)
    {
        try
        {
            var log = new AnswerLog(store, key, round);
            await log.RefreshAsync();
            return log;
        }
        catch (Exception failure) when (archive.Explain(round, failure) is { } refusal)
        {
            return refusal;
        }
    }
}
