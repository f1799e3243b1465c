namespace AuctionPlatform.Web.WebConsole.SignIn;

/// <summary>Judges whatever a request's cookie holds: a key, or the pass of a single sign-on.</summary>
internal sealed class SignedInVisitor(SignInCookie cookie, Authenticator authenticator, SignOnService signOn)
{
    // An open feed asks again and again, and need not decrypt each time.
    private (string? Key, SignOnPass? Pass)? _held;

    public bool HasCookie(HttpContext context) => HeldBy(context) is not (null, null);

    public bool HasPass(HttpContext context) => HeldBy(context).Pass is not null;

    public async ValueTask<Result<Caller>> IdentifyAsync(HttpContext context, bool admitsSuspended = false)
    {
        var (key, pass) = HeldBy(context);
        return pass is null
            ? await authenticator.AuthenticateAsync(key ?? "", context.Connection.RemoteIpAddress, admitsSuspended)
            : await signOn.AuthenticateAsync(pass);
    }

    private (string? Key, SignOnPass? Pass) HeldBy(HttpContext context) =>
        _held ??= (cookie.ReadKey(context), cookie.ReadPass(context));
}
