using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.Http.HttpResults;

namespace AuctionPlatform.Web.WebConsole.SignIn;

internal static class SignInPages
{
    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/sign-in", (Visit visit) => visit.Show(new SignInPage.Data())).AllowAnonymous();
        pages.MapPost("/sign-in", SignInAsync).AllowAnonymous();

        // Whoever redeems a serving key's invitation is signed in with it, and can open no page.
        pages.MapPost("/sign-out", SignOut).For(AllowedRoles.EveryRole).EvenForServingKeys();
    }

    private static async Task<IResult> SignInAsync(
        Visit visit,
        Authenticator authenticator,
        SignInCookie cookie,
        Landing landing
    )
    {
        var key = visit.Form["key"];
        var sender = visit.Context.Connection.RemoteIpAddress;
        var caller = await visit.Form.TryAsync("key", () =>
            authenticator.AuthenticateAsync(key, sender, admitsSuspended: true).AsTask()
        );
        if (caller is null)
        {
            return visit.Show(new SignInPage.Data());
        }

        if (caller.IsServing)
        {
            visit.Form.Fault("key", AdmitsServing.Elsewhere.Message);
            return visit.Show(new SignInPage.Data());
        }

        cookie.Write(visit.Context, key);
        var next = caller.IsSuspended ? "/bills?from=" : visit.Form["next"];
        return visit.GoTo(IsOwnPage(next) ? next : await landing.PathAsync(caller));
    }

    public static bool IsOwnPage(string path) =>
        RedirectHttpResult.IsLocalUrl(path) && path[0] == '/' && !path.AsSpan().ContainsAnyExceptInRange('!', '~');

    private static IResult SignOut(Visit visit, SignInCookie cookie)
    {
        cookie.Delete(visit.Context);
        return visit.GoTo("/sign-in?done=signed-out");
    }
}
