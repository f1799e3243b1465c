using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;

namespace AuctionPlatform.Web.Access;

/// <summary>
/// A scheme in which a request brings an account's key, or a pass in its place. It leaves the <see cref="Caller"/> among the request's
/// features, or else the <see cref="Refusal"/>. Every bid passes here, so it reads no options and writes no log.
/// </summary>
internal abstract class KeyScheme : IAuthenticationHandler
{
    protected HttpContext Context { get; private set; } = null!;

    public Task InitializeAsync(AuthenticationScheme scheme, HttpContext context)
    {
        Context = context;
        return Task.CompletedTask;
    }

    public async Task<AuthenticateResult> AuthenticateAsync()
    {
        if (!FindCredential())
        {
            return AuthenticateResult.NoResult();
        }

        var admitsSuspended = Context.GetEndpoint()?.Metadata.GetMetadata<AdmitsSuspended>() is not null;
        var identified = await IdentifyAsync(admitsSuspended);
        if (identified.Refused)
        {
            Context.Features.Set(identified.Refusal);
            return AuthenticateResult.Fail(identified.Refusal.Message);
        }

        Context.Features.Set(identified.Value);
        return SuccessOf(identified.Value);
    }

    public Task ChallengeAsync(AuthenticationProperties? properties) =>
        AskForKey(Context.Features.Get<Refusal>()).ExecuteAsync(Context);

    public Task ForbidAsync(AuthenticationProperties? properties) =>
        Replies.Refuse(Context, Context.Features.Get<Refusal>()!).ExecuteAsync(Context);

    /// <summary>False if the request brings nothing to judge.</summary>
    protected abstract bool FindCredential();

    protected abstract ValueTask<Result<Caller>> IdentifyAsync(bool admitsSuspended);

    protected abstract AuthenticateResult SuccessOf(Caller caller);

    /// <summary>The reply to a request with no key, or with one that was refused.</summary>
    protected abstract IResult AskForKey(Refusal? refusal);
}

/// <summary>The API's scheme.</summary>
internal sealed class BearerScheme(Authenticator authenticator) : KeyScheme
{
    public const string Name = "Bearer";

    private const string Prefix = $"{Name} ";

    // Routes read the caller and no claim, so one principal serves every request.
    private static readonly AuthenticateResult Success = AuthenticateResult.Success(
        new(new(new ClaimsIdentity(Name)), Name)
    );

    private string? _key;

    public static string? KeyOf(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase)
            ? header[Prefix.Length..].Trim()
            : null;

    protected override bool FindCredential()
    {
        _key = KeyOf(Context.Request);
        return _key is not null;
    }

    protected override ValueTask<Result<Caller>> IdentifyAsync(bool admitsSuspended) =>
        authenticator.AuthenticateAsync(_key!, Context.Connection.RemoteIpAddress, admitsSuspended);

    protected override AuthenticateResult SuccessOf(Caller caller) => Success;

    protected override IResult AskForKey(Refusal? refusal) => Replies.Problem(refusal ?? AccountRules.MissingKey);
}
