using AuctionPlatform.Client;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.ActivityLog;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Mail;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Accounts;

/// <summary>
/// Accounts and statements. A new key is shown in the reply that makes it, and never put in an address.
/// </summary>
internal sealed class AccountPages(
    Visit visit,
    AccountService accounts,
    NameService names,
    ActivityService activity,
    MailService mail
)
{
    private const int PerPage = 50;

    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        foreach (var role in (Role[])[Role.Bidder, Role.Auditor, Role.Operator])
        {
            MapRole(pages.MapGroup(PathOf(role)), role);
        }

        pages
            .MapPost("/bidders/{id}/suspend", (string id, Visit visit, AccountService accounts) =>
                BackToListAsync(visit, accounts.SuspendAsync(visit.Caller, id), "/bidders?done=suspended")
            )
            .For(AllowedRoles.Operators);
        pages
            .MapPost("/bidders/{id}/resume", (string id, Visit visit, AccountService accounts) =>
                BackToListAsync(visit, accounts.ResumeAsync(visit.Caller, id), "/bidders?done=resumed")
            )
            .For(AllowedRoles.Operators);
        pages.MapPost("/resend", (AccountPages page) => page.ResendAllAsync()).For(AllowedRoles.Operators);
        pages.MapGet("/bidders/{id}/statement", (string id, AccountPages page, ChargeService charges) =>
            page.StatementAsync(id, charges)
        );
    }

    public static string PathOf(Role role) => $"/{Account.Noun(role)}s";

    public async Task<IResult> ListAsync(Role role, AccountView? issued = null)
    {
        var request = visit.Context.Request;
        var page = await accounts.ListAsync(role, request.Text("after"), PerPage, request.Text("search")?.Trim());
        return visit.Show(new AccountsPage.Data(role, page, issued, mail.IsOn ? await mail.StatusAsync() : null));
    }

    private static void MapRole(IEndpointRouteBuilder pages, Role role)
    {
        pages.MapGet("", (AccountPages page) => page.ListAsync(role)).For(AllowedRoles.Staff);
        pages.MapPost("", (AccountPages page) => page.RegisterAsync(role)).For(AllowedRoles.Operators);
        pages.MapGet("/{id}", (string id, AccountPages page) => page.ShowAsync(role, id));
        pages
            .MapPost("/{id}/key", (string id, NewKeyForm form) => form.SubmitAsync(role, id))
            .For(AllowedRoles.KeyChangersOf(role));
        pages
            .MapPost("/{id}/email", (string id, AccountPages page) => page.SetEmailAsync(role, id))
            .For(AllowedRoles.ChangersOf(role));
        pages
            .MapPost("/{id}/resend", (string id, AccountPages page) => page.ResendAsync(role, id))
            .For(AllowedRoles.Operators);
        pages
            .MapPost("/{id}/name", (string id, AccountPages page) => page.RenameAsync(role, id))
            .For(AllowedRoles.Operators);
        pages
            .MapPost("/{id}/erase", (string id, AccountPages page) => page.EraseAsync(role, id))
            .For(AllowedRoles.Operators);
        if (role != Role.Bidder)
        {
            pages
                .MapPost("/{id}/remove", (string id, Visit visit, AccountService accounts) =>
                    BackToListAsync(visit, accounts.RemoveAsync(visit.Caller, role, id), $"{PathOf(role)}?done=removed")
                )
                .For(AllowedRoles.Operators);
        }
    }

    private static async Task<IResult> BackToListAsync(Visit visit, Task<Result<AccountView>> change, string list) =>
        (await change).Refusal is { } refusal
            ? visit.Refuse(refusal)
            : visit.GoTo(Links.With(list, ("after", visit.Form["after"])));

    private async Task<IResult> ShowAsync(Role role, string id)
    {
        var account = await accounts.ReadAsync(visit.Caller, role, id);
        if (account.Refused)
        {
            return visit.Refuse(account.Refusal);
        }

        var paging = new Paging(visit.Context.Request.Number("after"), PerPage, NewestFirst: true);
        var changes = await activity.ListAsync(
            visit.Caller,
            new(Subject: id, Role: role) { OnlyPresentHolder = true },
            paging
        );
        Form.Default("email", account.Value.Email ?? "");
        Form.Default("name", account.Value.Name);
        var unsent = visit.Caller.IsStaff ? await mail.StatusAsync(Streams.OfAccount(role, id)) : null;
        return visit.Show(new AccountPage.Data(role, account.Value, changes, mail.IsOn, unsent));
    }

    private async Task<IResult> ResendAsync(Role role, string id)
    {
        await mail.RetryAsync(Streams.OfAccount(role, id));
        return visit.GoTo($"{PathOf(role)}/{id}?done=resent");
    }

    private async Task<IResult> ResendAllAsync()
    {
        await mail.RetryAsync(account: null);
        return visit.GoTo($"{PathOf(Account.RoleNamed(Form["role"]) ?? Role.Bidder)}?done=resent");
    }

    private async Task<IResult> RegisterAsync(Role role)
    {
        if (AccountCalls.RefuseCaller(visit.Caller, role, Form["id"]) is { } refusal)
        {
            return visit.Refuse(refusal);
        }

        var request = new NewAccount(Form["id"], Form.Text("name", "The name"))
        {
            Email = Form.Email(),
            Invite = NewKeyForm.Invites(Form),
            Scope = Form["scope"] == "serving" ? KeyScope.Serving : null,
        };
        var once = Form.IdempotencyKey();
        var account = await Form.SubmitAsync("id", () => accounts.RegisterAsync(role, request, once, visit.Caller));
        if (account is not null)
        {
            visit.Form = new([]);
        }

        return await ListAsync(role, account);
    }

    private async Task<IResult> SetEmailAsync(Role role, string id)
    {
        if (AccountCalls.RefuseCaller(visit.Caller, role, id) is { } refusal)
        {
            return visit.Refuse(refusal);
        }

        var email = Form.Email();
        var account = await Form.SubmitAsync("email", () => accounts.SetEmailAsync(visit.Caller, role, id, email));
        return account switch
        {
            null => await ShowAsync(role, id),
            { Invitation: not null } => visit.Show(new IssuedPage.Data(role, account)),
            _ => visit.GoTo($"{PathOf(role)}/{id}?done={(account.Mailed ? "reinvited" : "email")}"),
        };
    }

    private async Task<IResult> RenameAsync(Role role, string id)
    {
        if (AccountCalls.RefuseCaller(visit.Caller, role, id) is { } refusal)
        {
            return visit.Refuse(refusal);
        }

        var account = await Form.SubmitAsync("name", () => names.RenameAsync(visit.Caller, role, id, Form["name"]));
        return account is null ? await ShowAsync(role, id) : visit.GoTo($"{PathOf(role)}/{id}");
    }

    private async Task<IResult> EraseAsync(Role role, string id)
    {
        var erased = await names.EraseAsync(visit.Caller, role, id);
        return erased.Refused ? visit.Refuse(erased.Refusal) : visit.GoTo($"{PathOf(role)}/{id}");
    }

    private async Task<IResult> StatementAsync(string id, ChargeService charges)
    {
        var statement = await charges.StatementAsync(
            visit.Caller,
            id,
            new(visit.Context.Request.Number("after"), PerPage, NewestFirst: true)
        );
        if (statement.Refused)
        {
            return visit.Refuse(statement.Refusal);
        }

        var name = (await accounts.ReadAsync(visit.Caller, Role.Bidder, id)).Value?.Name;
        return visit.Show(new StatementPage.Data(statement.Value, name ?? id));
    }
}
