using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.WebConsole.SignIn;

internal static class SignInPages
{
    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/sign-in", (Visit visit) => visit.Show(new SignInPage.Data())).AllowAnonymous();
        pages.MapPost("/sign-in", SignInAsync).AllowAnonymous();
        pages.MapPost("/sign-out", SignOut);
    }

    private static async Task<IResult> SignInAsync(Visit visit, Authenticator authenticator, SignInCookie cookie)
    {
        var key = visit.Form["key"];
        if (await visit.Form.TryAsync("key", () => authenticator.AuthenticateAsync(key).AsTask()) is null)
        {
            return visit.Show(new SignInPage.Data());
        }

        cookie.Write(visit.Context, key);
        var next = visit.Form["next"];
        return visit.GoTo(
            RedirectHttpResult.IsLocalUrl(next) && next[0] == '/' && !next.AsSpan().ContainsAnyExceptInRange('!', '~')
                ? next
                : "/"
        );
    }

    private static IResult SignOut(Visit visit, SignInCookie cookie)
    {
        cookie.Delete(visit.Context);
        return visit.GoTo("/sign-in?done=signed-out");
    }
}
