using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Trustees;
using AuctionPlatform.Web.WebConsole.Accounts;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Trustees;

/// <summary>The list of trustees, and the forms that add one and replace its API key.</summary>
internal sealed class TrusteePages(Visit visit, AccountService accounts, TrusteeService trustees)
{
    private const int PerPage = 50;

    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        DutyPages.Map(pages);
        pages.MapGet("/trustees", (TrusteePages page) => page.ListAsync(null)).For(AllowedRoles.Staff);
        pages.MapPost("/trustees", (TrusteePages page) => page.RegisterAsync()).For(AllowedRoles.Operators);
        pages
            .MapPost("/trustees/{id}/key", (string id, NewKeyForm form) => form.SubmitAsync(Role.Trustee, id))
            .For(AllowedRoles.Operators);
    }

    private async Task<IResult> ListAsync(AccountView? issued)
    {
        var after = visit.Context.Request.Text("after");
        var page = await accounts.ListAsync(Role.Trustee, after, PerPage);
        var cosigned = await trustees.CosignaturesAsync(after, PerPage);
        var sizes = cosigned.Items.ToDictionary(item => item.Trustee, item => item.Size);
        return visit.Show(new TrusteesPage.Data(page, sizes, issued));
    }

    private async Task<IResult> RegisterAsync()
    {
        var publicKey = Form.Read("public-key", text => TrusteeService.ParseKey(text).ToString());
        var (id, name, once) = (Form["id"], Form.Text("name", "The name"), Form.IdempotencyKey());
        var email = Form.Email();
        var issued = await Form.SubmitAsync("id", () =>
            publicKey is null
                ? trustees.InviteAsync(visit.Caller, new(id, name) { Email = email }, once)
                : trustees.RegisterAsync(visit.Caller, new(id, publicKey, name) { Email = email }, once)
        );
        if (issued is not null)
        {
            visit.Form = new([]);
        }

        return await ListAsync(issued);
    }
}
