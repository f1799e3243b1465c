using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Web.Accounts;
using AuctionPlatform.Web.Http;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.WebConsole.Accounts;

/// <summary>Bidders, auditors and statements. A new key is shown in the reply that makes it, and never put in an address.</summary>
internal sealed class AccountPages(Visit visit, AccountService accounts)
{
    private const int PerPage = 50;

    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        foreach (var role in (Role[])[Role.Bidder, Role.Auditor])
        {
            pages
                .MapGet($"/{Account.Noun(role)}s", (AccountPages page) => page.ListAsync(role))
                .OnlyFor(Role.Operator, Role.Auditor);
            pages
                .MapPost($"/{Account.Noun(role)}s", (AccountPages page) => page.RegisterAsync(role))
                .OnlyFor(Role.Operator);
        }

        pages
            .MapPost("/bidders/{id}/key", (string id, AccountPages page) => page.RotateAsync(id))
            .OnlyFor(Role.Operator);
        pages
            .MapPost("/bidders/{id}/suspend", (string id, Visit visit, AccountService accounts) =>
                ThenAsync(visit, accounts.SuspendAsync(id), "/bidders?done=suspended")
            )
            .OnlyFor(Role.Operator);
        pages
            .MapPost("/bidders/{id}/resume", (string id, Visit visit, AccountService accounts) =>
                ThenAsync(visit, accounts.ResumeAsync(id), "/bidders?done=resumed")
            )
            .OnlyFor(Role.Operator);
        pages
            .MapPost("/auditors/{id}/remove", (string id, Visit visit, AccountService accounts) =>
                ThenAsync(visit, accounts.RemoveAuditorAsync(id), "/auditors?done=removed")
            )
            .OnlyFor(Role.Operator);
        pages.MapGet("/bidders/{id}/statement", (string id, AccountPages page) => page.StatementAsync(id));
    }

    private static async Task<IResult> ThenAsync(Visit visit, Task<Result<AccountView>> change, string list) =>
        (await change).Refusal is { } refusal
            ? visit.Refuse(refusal)
            : visit.GoTo(Links.With(list, ("after", visit.Form["after"])));

    private async Task<IResult> ListAsync(Role role, AccountView? withKey = null) =>
        visit.Show(
            new AccountsPage.Data(
                role,
                await accounts.ListAsync(role, visit.Context.Request.Text("after"), PerPage),
                withKey
            )
        );

    private async Task<IResult> RegisterAsync(Role role)
    {
        var (name, once) = (Form.Text("name", "The name"), Form.Text("once", "The form's key"));
        var account = Form.HasFaults
            ? null
            : await Form.TryAsync("id", () => accounts.RegisterAsync(role, new(Form["id"], name), once));
        if (account is not null)
        {
            visit.Form = new([]);
        }

        return await ListAsync(role, account);
    }

    private async Task<IResult> RotateAsync(string id) =>
        await accounts.RotateKeyAsync(id) is var account && account.Refused
            ? visit.Refuse(account.Refusal)
            : await ListAsync(Role.Bidder, account.Value);

    private async Task<IResult> StatementAsync(string id)
    {
        var statement = await accounts.StatementAsync(
            visit.Caller,
            id,
            new(visit.Context.Request.Number("after"), PerPage, NewestFirst: true)
        );
        return statement.Refused
            ? visit.Refuse(statement.Refusal)
            : visit.Show(new StatementPage.Data(statement.Value));
    }
}
