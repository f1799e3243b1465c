using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Server.Rounds;

/// <summary>A round's terms for any role that may see it. A trustee sees only the rounds that name it.</summary>
internal sealed class TermsService(IGrainFactory grains, LargeRounds large, DatabaseFormat format)
{
    /// <summary>Asking the round also closes it, if its deadline has just passed.</summary>
    public async Task<Result<RoundView>> ViewAsync(Caller caller, string id)
    {
        if (!Ids.IsValid(id))
        {
            return Refusal.UnknownRound(id);
        }

        if (caller.Role != Role.Trustee)
        {
            return await grains.Round(id).ViewAsync(caller.Viewer);
        }

        var round = await grains.Round(id).ViewAsync(null);
        if (round.Refused)
        {
            return round.Refusal;
        }

        var namesCaller = round.Value.Trustees?.SeatOf(caller.Id) is not null;
        return namesCaller ? round : Refusal.UnknownRound(id);
    }

    /// <summary>The terms now, or after so many entries, with the proof that the signed log holds them.</summary>
    public async Task<Result<SignedTerms>> SignedAsync(Caller caller, string id, long? entries = null)
    {
        if (!Ids.IsValid(id))
        {
            return Refusal.UnknownRound(id);
        }

        if (format.RefuseBelow(3, "Signing a round's terms") is { } tooEarly)
        {
            return tooEarly;
        }

        await large.BeforeReadingAsync(id, caller.Viewer);
        if (caller.Role != Role.Trustee)
        {
            return await grains.Round(id).TermsAsync(caller.Viewer, entries);
        }

        return (await ViewAsync(caller, id)).Refusal ?? await grains.Round(id).TermsAsync(null, entries);
    }
}
