using System.Text;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Accounts;

namespace AuctionPlatform.Server.Access;

/// <summary>
/// Shows that a provider vouched for an account's address, as the account stood after its latest entry. So any
/// change to the account ends it: a removal, a suspension, an erasure, a new address or a new key.
/// </summary>
internal sealed record SignOnPass(Role Role, string Id, int Entries, DateTimeOffset ChangedAt);

/// <summary>Turns a verified address into a pass, and a pass into a caller.</summary>
internal sealed class SignOnService(
    AccountCalls calls,
    AccountQueries queries,
    ReadModelProgress progress,
    Authenticator authenticator
)
{
    private const int AccountsAtOnce = 50;

    // Any operator may register an auditor, which must not lock out a colleague who has the same address.
    private static readonly Role[] RolesInOrder = [Role.Operator, Role.Auditor];

    private static readonly Refusal NoAccount = ErrorCodes.WrongRole.Refuse(
        "Your provider knows you, but no operator or auditor here has your address. Ask the operator to register it."
    );

    private static readonly Refusal Ended = ErrorCodes.InvalidKey.Refuse("The account was changed or removed.");

    public async Task<Result<SignOnPass>> SignOnAsync(string verifiedAddress)
    {
        await progress.CatchUpAsync();
        foreach (var role in RolesInOrder)
        {
            var passes = await PassesOfAsync(role, verifiedAddress);
            if (passes is [var only])
            {
                return only;
            }

            if (passes.Count > 1)
            {
                return ErrorCodes.WrongRole.Refuse(
                    $"The {Account.Noun(role)}s {string.Join(" and ", passes.Select(pass => pass.Id))} share your "
                        + "address, so it names no one account. Ask the operator to leave it on one of them."
                );
            }
        }

        return NoAccount;
    }

    /// <summary>Asks the account's grain every time, so a change holds at once on every node.</summary>
    public async Task<Result<Caller>> AuthenticateAsync(SignOnPass pass)
    {
        var file = await calls.ReadAsync(pass.Role, pass.Id);
        if (file.Refused)
        {
            return file.Refusal.Kind == RefusalKind.Unavailable ? file.Refusal : Ended;
        }

        return PassOf(pass.Role, pass.Id, file.Value) == pass
            ? authenticator.WithoutKey(pass.Role, pass.Id, file.Value.Account)
            : Ended;
    }

    private static SignOnPass? PassOf(Role role, string id, AccountFile file) =>
        file is { Account: { IsSuspended: false, Scope: null }, History: [.., var latest] }
            ? new(role, id, file.History.Count, latest.At)
            : null;

    // Case is ignored in ASCII alone, as two letters beyond it can fold to one and still be two mailboxes.
    private static bool IsSame(string? address, string other) =>
        address is not null && (address == other || Ascii.EqualsIgnoreCase(address, other));

    // Addresses are sealed and have no index. Staff are few, so each is asked.
    private async Task<List<SignOnPass>> PassesOfAsync(Role role, string address)
    {
        List<SignOnPass> passes = [];
        string? after = null;
        do
        {
            var page = await queries.ListAsync(role, after, AccountsAtOnce);
            var asked = page.Items.Where(account => account.HasEmail).Select(account => PassIfAtAsync(account.Id));
            passes.AddRange((await Task.WhenAll(asked)).OfType<SignOnPass>());
            after = page.Next;
        } while (after is not null);

        return passes;

        async Task<SignOnPass?> PassIfAtAsync(string id)
        {
            var file = await calls.ReadAsync(role, id);
            if (file.Refusal is { Kind: RefusalKind.Unavailable } unknown)
            {
                throw new RefusalException(unknown);
            }

            return file.Value is { } found && IsSame(found.Email, address) ? PassOf(role, id, found) : null;
        }
    }
}
