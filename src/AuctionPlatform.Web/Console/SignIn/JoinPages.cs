using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.SignIn;

/// <summary>Where an invitation's link leads. Mail scanners open links, so only the page's button uses it up.</summary>
internal static class JoinPages
{
    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/join", ShowAsync).AllowAnonymous();
        pages.MapPost("/join", JoinAsync).AllowAnonymous();
    }

    private static async Task<IResult> ShowAsync(Visit visit, KeyService keys, SignedInVisitor visitor)
    {
        var open = await keys.InspectAsync(visit.Form["invitation"]);
        if (open.Refused)
        {
            return visit.Refuse(open.Refusal);
        }

        var (role, account, hadKey) = open.Value;
        var isSignedIn = visitor.HasCookie(visit.Context);
        return visit.Show(new JoinPage.Data(role, account, hadKey, isSignedIn));
    }

    private static async Task<IResult> JoinAsync(Visit visit, KeyService keys, SignInCookie cookie)
    {
        var joined = await keys.RedeemAsync(visit.Form["invitation"], visit.Form["public-key"]);
        if (joined.Refused)
        {
            return visit.Refuse(joined.Refusal);
        }

        cookie.Write(visit.Context, joined.Value.Key);
        return visit.Show(new JoinedPage.Data(joined.Value));
    }
}
