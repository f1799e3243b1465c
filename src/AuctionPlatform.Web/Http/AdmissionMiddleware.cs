using AuctionPlatform.Domain;
using AuctionPlatform.Web.Access;
using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Web.Http;

/// <summary>The way in: the node's room, then the key, its rate and its role, all before the body is read.</summary>
internal sealed class AdmissionMiddleware(RequestDelegate next, Authenticator authenticator)
{
    private const string Scheme = "Bearer ";

    private static readonly Refusal Overloaded = ErrorCodes.Overloaded.Refuse(
        "This node is serving as many requests as it can. Nothing was stored."
    );
    private static readonly Refusal NoKey = ErrorCodes.MissingKey.Refuse(
        "Send a key in the header 'Authorization: Bearer KEY'."
    );

    private readonly Slots _requests = new(HttpCapacity.RequestsInFlight);
    private readonly Slots _largeRequests = new(HttpCapacity.LargeRequestsInFlight);

    public static string? BearerKey(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..].Trim()
            : null;

    public async Task InvokeAsync(HttpContext context)
    {
        if (await ServeAsync(context) is { } refusal)
        {
            await Replies.Problem(refusal).ExecuteAsync(context);
        }
    }

    private async ValueTask<Refusal?> ServeAsync(HttpContext context)
    {
        var route = context.GetEndpoint();
        var isCounted = RouteBounds.CostOf(route) is not (Cost.Stream or Cost.Probe);
        using var slot = isCounted ? _requests.TryTake() : Slots.Free;
        if (!slot.IsAcquired)
        {
            return Overloaded;
        }

        var roles = route?.Metadata.GetMetadata<AllowedRoles>();
        if (roles is not null && await IdentifyAsync(context, roles) is { } refusal)
        {
            return refusal;
        }

        var length = context.Request.ContentLength;
        var limit = roles is null ? ApiLimits.RequestBytes : RouteBounds.BodyLimitOf(route);
        if (length > limit)
        {
            return BodyLimit.Refuse(limit);
        }

        using var largeSlot = length > HttpCapacity.LargeBodyBytes ? _largeRequests.TryTake() : Slots.Free;
        if (!largeSlot.IsAcquired)
        {
            return Overloaded;
        }

        await next(context);
        return null;
    }

    private async ValueTask<Refusal?> IdentifyAsync(HttpContext context, AllowedRoles roles)
    {
        if (BearerKey(context.Request) is not { } key)
        {
            return NoKey;
        }

        var caller = await authenticator.AuthenticateAsync(key);
        if (caller.Refused)
        {
            return caller.Refusal;
        }

        if (caller.Value.Spend() is { } tooFast)
        {
            return tooFast;
        }

        context.Features.Set(caller.Value);
        return roles.Refuse(caller.Value);
    }
}
