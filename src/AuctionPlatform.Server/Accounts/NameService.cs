using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Series;

namespace AuctionPlatform.Server.Accounts;

/// <summary>Renames and erases accounts. Each route checks that the caller is an operator.</summary>
internal sealed class NameService(
    AccountCalls calls,
    SeriesQueries allSeries,
    IGrainFactory grains,
    Database database,
    ReadModelProgress progress,
    DatabaseFormat format
)
{
    private const int SeriesAtOnce = 50;
    private const string DropMail = "delete from auction.outbox where recipient = $1";

    private static readonly Refusal StillListed = Refusal.Unavailable(
        "The account is erased, but the lists are still catching up and may hold its name. Ask again to finish."
    );

    public async Task<Result<AccountView>> RenameAsync(Caller caller, Role role, string id, string name)
    {
        Validation.CheckText(name, "The name");
        if (string.IsNullOrWhiteSpace(name))
        {
            return Refusal.BadInput("The name is empty. To remove a name for good, erase the account.");
        }

        return format.RefuseBelow(3, "Renaming an account")
            ?? await calls.SendAsync(caller, role, id, new RenameAccount(name));
    }

    /// <summary>It succeeds only once no table holds the name or the address. A repeat finishes what a failure left.</summary>
    public async Task<Result<AccountView>> EraseAsync(Caller caller, Role role, string id)
    {
        var erased = format.RefuseBelow(3, "Erasing an account")
            ?? await calls.SendAsync(caller, role, id, new EraseAccount());
        if (erased.Refused)
        {
            return erased;
        }

        await database.Source.ExecuteAsync(DropMail, Streams.OfAccount(role, id));
        if (!await progress.CatchUpAsync())
        {
            return StillListed;
        }

        return role == Role.Bidder && await VoidStandingBidsAsync(caller, id) is { } away ? away : erased;
    }

    private async Task<Refusal?> VoidStandingBidsAsync(Caller caller, string bidder)
    {
        string? after = null;
        while (await allSeries.IdsAsync(after, SeriesAtOnce) is [.., var last] ids)
        {
            var refusals = await Task.WhenAll(
                ids.Select(series => grains.VoidBidOfErasedAsync(format, series, bidder, caller.By))
            );
            if (Array.Find(refusals, refusal => refusal?.Kind == RefusalKind.Unavailable) is { } away)
            {
                return away;
            }

            after = last;
        }

        return null;
    }
}
