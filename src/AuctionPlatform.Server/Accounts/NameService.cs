using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Mail;

namespace AuctionPlatform.Server.Accounts;

/// <summary>Renames and erases accounts. Each route checks that the caller is an operator.</summary>
internal sealed class NameService(
    AccountCalls calls,
    Database database,
    ReadModelProgress progress,
    DatabaseFormat format
)
{
    // A mail server's refusal may quote the address.
    private const string ForgetMail = """
        with forgotten as (delete from auction.outbox where recipient = $1)
        update auction.deliveries set last_error = null where webhook = $2
        """;

    private static readonly Refusal StillListed = Refusal.Unavailable(
        "The account is erased, but the lists are still catching up and may hold its name. Ask again to be sure."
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

        await database.Source.ExecuteAsync(ForgetMail, Streams.OfAccount(role, id), Outbox.DeliveryName);
        return await progress.CatchUpAsync() ? erased : StillListed;
    }
}
