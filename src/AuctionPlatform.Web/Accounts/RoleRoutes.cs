using AuctionPlatform.Client;
using AuctionPlatform.Server.Accounts;

namespace AuctionPlatform.Web.Accounts;

/// <summary>The routes of one role's accounts.</summary>
internal sealed class RoleRoutes(IEndpointRouteBuilder api, Role role)
{
    private string Noun => Account.Noun(role);

    private string OneOf => role is Role.Auditor or Role.Operator ? $"an {Noun}" : $"a {Noun}";

    private string Path => $"/{Noun}s";

    private RoleErrorCodes Codes => ErrorCodes.OfRole(role);

    private string WhoChanges =>
        role switch
        {
            Role.Bidder => " A bidder may do this for itself.",
            Role.Operator => " Only the operator called `operator` may.",
            _ => "",
        };

    private string WhoReplacesKey =>
        role switch
        {
            Role.Auditor => " An auditor may do this for itself.",
            Role.Operator => " Only that operator may, and the one called `operator`.",
            _ => WhoChanges,
        };

    private ErrorCode[] ChangeProblems =>
        role == Role.Bidder ? [.. UsualProblems, ErrorCodes.TooManyChanges] : UsualProblems;

    private ErrorCode[] UsualProblems =>
        [Codes.NotFound, Codes.Damaged, ErrorCodes.AccountErased, ErrorCodes.UpgradePending];

    public void MapCreateAndList(string description, string example)
    {
        api.MapPost(Path, Create)
            .Named($"create{role}", $"Register {OneOf}", description)
            .For(AllowedRoles.Operators)
            .Answers($"The {Noun}, with its key or invitation, which is shown once.", example)
            .Refuses(Codes.Exists, Codes.Damaged, ErrorCodes.IdempotencyKeyReused, ErrorCodes.UpgradePending);
        api.MapGet(Path, List)
            .Named($"list{role}s", $"List {Noun}s")
            .For(AllowedRoles.Staff)
            .Answers("A page, in order of id.");
    }

    /// <summary>Reading one account, replacing its key and setting its address.</summary>
    public void MapOneAccount()
    {
        api.MapGet($"{Path}/{{id}}", Read)
            .Named($"get{role}", $"Read {OneOf}, with its address")
            .For(role == Role.Bidder ? new(Role.Operator, Role.Auditor, Role.Bidder) : AllowedRoles.Staff)
            .Answers($"The {Noun}.", "AccountWithEmail")
            .Refuses(Codes.NotFound, Codes.Damaged);
        api.MapPost($"{Path}/{{id}}/key", ReplaceKey)
            .Named(
                role == Role.Bidder ? "rotateKey" : $"rotate{role}Key",
                $"Replace {OneOf}'s key",
                $"The old key ends on every node within 2 s.{WhoReplacesKey}"
            )
            .For(AllowedRoles.KeyChangersOf(role))
            .Answers($"The {Noun}, with its new key or invitation.", "AccountWithKey")
            .Refuses(ChangeProblems);
        api.MapPost($"{Path}/{{id}}/email", SetEmail)
            .Named(
                $"set{role}Email",
                $"Set {OneOf}'s address",
                $"The old address is told, and an invitation that was mailed there is replaced.{WhoChanges}"
            )
            .For(AllowedRoles.ChangersOf(role))
            .Answers($"The {Noun}.")
            .Refuses(ChangeProblems);
    }

    public void MapRenameAndErase()
    {
        var who = role == Role.Operator ? WhoChanges : "";
        api.MapPost($"{Path}/{{id}}/name", Rename)
            .Named($"rename{role}", $"Rename {OneOf}", who.Trim())
            .For(AllowedRoles.Operators)
            .Answers($"The {Noun}.")
            .Refuses(ChangeProblems);
        api.MapPost($"{Path}/{{id}}/erase", Erase)
            .Named(
                $"erase{role}",
                $"Erase {OneOf}'s name and address",
                $"They leave the database for good, and its key ends. Its id and what it did stay.{who}"
            )
            .For(AllowedRoles.Operators)
            .Answers($"What is left of the {Noun}.", "ErasedAccount")
            .Refuses(Codes.NotFound, Codes.Damaged, ErrorCodes.UpgradePending);
    }

    public void MapRemove() =>
        api.MapDelete($"{Path}/{{id}}", Remove)
            .Named($"delete{role}", $"Remove {OneOf}", WhoChanges.Trim())
            .For(AllowedRoles.Operators)
            .Answers("Its key has ended.")
            .Refuses(ChangeProblems);

    private async Task<Created<AccountView>> Create(
        Body<NewAccount> body,
        IdempotencyKey key,
        Caller caller,
        AccountService accounts
    ) => await accounts.RegisterAsync(role, body.Value, key.Value, caller);

    private async Task<Ok<Page<AccountView>>> List(
        [About("Text in the id or name.")] Query<string> search,
        PageQuery page,
        AccountService accounts
    ) => await accounts.ListAsync(role, page.After, page.Limit, search.Value);

    private async Task<Ok<AccountView>> Read(string id, Caller caller, AccountService accounts) =>
        await accounts.ReadAsync(caller, role, id);

    private async Task<Ok<AccountView>> ReplaceKey(
        string id,
        Body<KeyReplacement> body,
        Caller caller,
        KeyService keys
    ) => await keys.ReplaceAsync(caller, role, id, body.Value);

    private async Task<Ok<AccountView>> SetEmail(
        string id,
        Body<NewEmail> body,
        Caller caller,
        AccountService accounts
    ) => await accounts.SetEmailAsync(caller, role, id, body.Value.Email);

    private async Task<Ok<AccountView>> Rename(string id, Body<NewName> body, Caller caller, NameService names) =>
        await names.RenameAsync(caller, role, id, body.Value.Name);

    private async Task<Ok<AccountView>> Erase(string id, Caller caller, NameService names) =>
        await names.EraseAsync(caller, role, id);

    private async Task<NoContent> Remove(string id, Caller caller, AccountService accounts) =>
        new((await accounts.RemoveAsync(caller, role, id)).Refusal);
}
