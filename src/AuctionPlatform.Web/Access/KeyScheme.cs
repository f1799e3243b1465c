using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;

namespace AuctionPlatform.Web.Access;

/// <summary>
/// A scheme in which a request brings an account's key. It leaves the <see cref="Caller"/> among the request's
/// features, or else the <see cref="Refusal"/>. Every bid passes here, so it reads no options and writes no log.
/// </summary>
internal abstract class KeyScheme(Authenticator authenticator) : IAuthenticationHandler
{
    private string _name = "";

    protected HttpContext Context { get; private set; } = null!;

    public Task InitializeAsync(AuthenticationScheme scheme, HttpContext context)
    {
        _name = scheme.Name;
        Context = context;
        return Task.CompletedTask;
    }

    public async Task<AuthenticateResult> AuthenticateAsync()
    {
        if (FindKey() is not { } key)
        {
            return AuthenticateResult.NoResult();
        }

        var admitsSuspended = Context.GetEndpoint()?.Metadata.GetMetadata<AdmitsSuspended>() is not null;
        var identified = await authenticator.AuthenticateAsync(
            key,
            Context.Connection.RemoteIpAddress,
            admitsSuspended
        );
        if (identified.Refused)
        {
            Context.Features.Set(identified.Refusal);
            return AuthenticateResult.Fail(identified.Refusal.Message);
        }

        var caller = identified.Value;
        Context.Features.Set(caller);

        // A form's token is bound to this claim, and so to the account that the form was shown to.
        var account = new Claim(ClaimTypes.NameIdentifier, $"{Account.Noun(caller.Role)}/{caller.Id}");
        return AuthenticateResult.Success(new(new(new ClaimsIdentity([account], _name)), _name));
    }

    public Task ChallengeAsync(AuthenticationProperties? properties) =>
        AskForKey(Context.Features.Get<Refusal>()).ExecuteAsync(Context);

    public Task ForbidAsync(AuthenticationProperties? properties) =>
        Replies.Refuse(Context, Context.Features.Get<Refusal>()!).ExecuteAsync(Context);

    protected abstract string? FindKey();

    /// <summary>The reply to a request with no key, or with one that was refused.</summary>
    protected abstract IResult AskForKey(Refusal? refusal);
}

/// <summary>The API's scheme.</summary>
internal sealed class BearerScheme(Authenticator authenticator) : KeyScheme(authenticator)
{
    public const string Name = "Bearer";

    private const string Prefix = $"{Name} ";

    private static readonly Refusal NoKey = ErrorCodes.MissingKey.Refuse(
        "Send a key in the header 'Authorization: Bearer KEY'."
    );

    public static string? KeyOf(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase)
            ? header[Prefix.Length..].Trim()
            : null;

    protected override string? FindKey() => KeyOf(Context.Request);

    protected override IResult AskForKey(Refusal? refusal) => Replies.Problem(refusal ?? NoKey);
}
