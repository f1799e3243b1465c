using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Trustees;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Accounts;
using AuctionPlatform.Web.Http;
using AuctionPlatform.Web.Trustees;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.WebConsole.Trustees;

/// <summary>The list of trustees, and the form that registers one.</summary>
internal sealed class TrusteePages(Visit visit, AccountService accounts, TrusteeService trustees)
{
    private const int PerPage = 50;

    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/trustees", (TrusteePages page) => page.ListAsync(null)).For(AllowedRoles.Staff);
        pages.MapPost("/trustees", (TrusteePages page) => page.RegisterAsync()).For(AllowedRoles.Operators);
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
        if (publicKey is null)
        {
            Form.Fault("public-key", "Paste the trustee's public key.");
        }

        var request = new NewTrustee(Form["id"], publicKey ?? "", Form.Text("name", "The name"));
        var once = Form.IdempotencyKey();
        var issued = await Form.SubmitAsync("id", () => trustees.RegisterAsync(visit.Caller, request, once));
        if (issued is not null)
        {
            visit.Form = new([]);
        }

        return await ListAsync(issued);
    }
}
