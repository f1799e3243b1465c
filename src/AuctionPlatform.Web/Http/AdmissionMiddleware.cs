using AuctionPlatform.Domain;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Sharing;
using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Web.Http;

/// <summary>
/// The way into the API: the key, its rate and its role, before the body is read or any room is taken.
/// </summary>
internal sealed class AdmissionMiddleware(RequestDelegate next, Authenticator authenticator, Admission admission)
{
    private const string Scheme = "Bearer ";

    private static readonly Refusal NoKey = ErrorCodes.MissingKey.Refuse(
        "Send a key in the header 'Authorization: Bearer KEY'."
    );

    public static string? BearerKey(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..].Trim()
            : null;

    public async Task InvokeAsync(HttpContext context)
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<ConsolePage>() is not null)
        {
            await next(context);
            return;
        }

        if (await ServeAsync(context) is { } refusal)
        {
            await Replies.Problem(refusal).ExecuteAsync(context);
        }
    }

    private async ValueTask<Refusal?> ServeAsync(HttpContext context)
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<AllowedRoles>() is not { } roles)
        {
            return await admission.ServeAsync(context, caller: null, next);
        }

        if (BearerKey(context.Request) is not { } key)
        {
            return NoKey;
        }

        var identified = await authenticator.AuthenticateAsync(key, context.Connection.RemoteIpAddress);
        if (identified.Refused)
        {
            return identified.Refusal;
        }

        var caller = identified.Value;
        if (caller.Spend() is { } tooFast)
        {
            return tooFast;
        }

        if (roles.Refuse(caller) is { } wrongRole)
        {
            return wrongRole;
        }

        context.Features.Set(caller);
        return await admission.ServeAsync(context, caller, next);
    }
}
