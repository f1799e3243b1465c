using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Server.Publishing;

/// <summary>Rounds with open disclosure that have ended. Anyone may read them, with no key or from outside the roster.</summary>
internal sealed class PublishedRounds(
    Database database,
    RoundService rounds,
    AccountQueries accounts,
    ReadModelProgress progress
)
{
    private static readonly string MayBePublished = $"""
        select exists (select from auction.published where round = $1) or {EventSql.IsAheadOfReadModels("$1")}
        """;

    // It is no valid id, so no account shares the public's turns at large logs.
    private static readonly Caller ThePublic = new(Role.Auditor, "/public", new(requestsPerSecond: 0));

    /// <summary>
    /// Reads as the caller, or else as the public if the round is published. Whoever may do neither is refused as if
    /// no round were ever published, so the refusal does not tell whether this one exists.
    /// </summary>
    public async Task<Result<T>> ReadAsync<T>(Caller? caller, string id, Func<Caller, Task<Result<T>>> read)
        where T : class
    {
        var own = caller is null ? AccountRules.MissingKey : await read(caller);
        var isShutOut = caller is null || own.Refusal?.Code == ErrorCodes.RoundNotFound.Name;
        if (!isShutOut)
        {
            return own;
        }

        var published = await FindAsync(id);
        if (published is null)
        {
            return own;
        }

        return published.Refused ? published.Refusal : await read(ThePublic);
    }

    /// <summary>The round if it is published, or why it cannot be read now. Null if it is not published.</summary>
    public async Task<Result<RoundView>?> FindAsync(string id)
    {
        if (
            !Ids.IsValid(id)
            || await database.ListSource.ListAsync(MayBePublished, [id], row => row.GetBoolean(0)) is not [true]
        )
        {
            return null;
        }

        var round = await rounds.ViewAsync(ThePublic, id);
        return round.Refused || IsPublished(round.Value) ? round : null;
    }

    public Task<Result<Outcome>> OutcomeAsync(RoundView published) => rounds.OutcomeAsync(ThePublic, published.Id);

    /// <summary>A round for the API, with its bidders' names if it is published.</summary>
    public async Task<Result<RoundView>> ViewAsync(Caller? caller, string id)
    {
        var round = await ReadAsync(caller, id, reader => rounds.ViewAsync(reader, id));
        if (round.Value is not { Disclosure: Disclosure.Open, Status: RoundStatus.Settled } settled)
        {
            return round;
        }

        var outcome = await OutcomeAsync(settled);
        return outcome.Refused ? outcome.Refusal : settled with { Names = await NamesAsync(outcome.Value.Awards) };
    }

    /// <summary>For awards of a published round.</summary>
    public async Task<Dictionary<string, string>> NamesAsync(IEnumerable<Award> awards)
    {
        // So that a name which was just given or corrected is shown.
        await progress.CatchUpAsync();
        return await accounts.NamesAsync([.. awards.Select(award => award.Bidder)]);
    }

    public static bool IsPublished(RoundView round) => round.Disclosure == Disclosure.Open && round.HasEnded();
}
