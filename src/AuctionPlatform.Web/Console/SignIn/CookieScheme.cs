using System.Security.Claims;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http.Extensions;

namespace AuctionPlatform.Web.WebConsole.SignIn;

/// <summary>The console's scheme.</summary>
internal sealed class CookieScheme(SignedInVisitor visitor, SignInCookie cookie) : KeyScheme
{
    public const string Name = "Cookie";

    protected override bool FindCredential() => visitor.HasCookie(Context);

    protected override ValueTask<Result<Caller>> IdentifyAsync(bool admitsSuspended) =>
        visitor.IdentifyAsync(Context, admitsSuspended);

    protected override AuthenticateResult SuccessOf(Caller caller)
    {
        // A form's token is bound to this claim, and so to the account that the form was shown to.
        var account = new Claim(ClaimTypes.NameIdentifier, $"{Account.Noun(caller.Role)}/{caller.Id}");
        return AuthenticateResult.Success(new(new(new ClaimsIdentity([account], Name)), Name));
    }

    protected override IResult AskForKey(Refusal? refusal)
    {
        var visit = Visit.Of(Context);
        if (refusal is { Kind: not (RefusalKind.Unauthenticated or RefusalKind.Forbidden) })
        {
            return visit.Refuse(refusal);
        }

        // A feed cannot tell the visitor why, so it leaves the cookie for the next page to judge.
        var request = Context.Request;
        var wasSignedIn = refusal is not null;
        if (wasSignedIn && request.Path != "/feed")
        {
            cookie.Delete(Context);
        }

        var isGet = HttpMethods.IsGet(request.Method);
        var isFirstVisit = isGet && request.Path == "/" && !wasSignedIn;
        if (isFirstVisit)
        {
            return visit.Show(new SignInPage.Data());
        }

        var unsent = isGet ? null : request.Path.Value!.TrimEnd('/').Split('/')[^1];
        if (unsent == "sign-out")
        {
            return visit.GoTo("/sign-in?done=signed-out");
        }

        // What was typed is not kept, as a bid's amount must be in no address.
        var next = isGet
            ? request.GetEncodedPathAndQuery()
            : Links.With(FormAddresses.PageOf(Context), ("unsent", unsent));
        var ended = visitor.HasPass(Context) ? "sign-on-ended" : "key-ended";
        return visit.GoTo(
            Links.With("/sign-in", ("next", next), ("done", wasSignedIn ? ended : null), ("unsent", unsent))
        );
    }
}
