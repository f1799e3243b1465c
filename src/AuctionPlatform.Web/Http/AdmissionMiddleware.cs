using AuctionPlatform.Domain;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage;
using AuctionPlatform.Web.Access;
using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Web.Http;

/// <summary>Marks a route that answers however busy the node is: health, and streams that keep a count of their own.</summary>
internal sealed class AlwaysAdmitted;

/// <summary>The way in: the node's room, then the key, its rate and its role, all before a byte of the body is read.</summary>
internal sealed class AdmissionMiddleware(RequestDelegate next, Authenticator authenticator)
{
    private const string Scheme = "Bearer ";

    private static readonly Refusal Overloaded = ErrorCodes.Overloaded.Refuse(
        "This node is serving as many requests as it can. Nothing was stored."
    );
    private static readonly Refusal NoKey = ErrorCodes.MissingKey.Refuse(
        "Send a key in the header 'Authorization: Bearer KEY'."
    );

    private readonly Slots _requests = new(Capacity.RequestsInFlight);
    private readonly Slots _largeRequests = new(Capacity.LargeRequestsInFlight);

    public async Task InvokeAsync(HttpContext context)
    {
        var metadata = context.GetEndpoint()?.Metadata;
        using var slot = metadata?.GetMetadata<AlwaysAdmitted>() is null ? _requests.TryTake() : Slots.Free;
        var refusal =
            !slot.IsTaken ? Overloaded
            : metadata?.GetMetadata<AllowedRoles>() is { } roles ? await IdentifyAsync(context, roles)
            : null;

        var length = context.Request.ContentLength;
        refusal ??= length > Limits.RequestBytes ? JsonBody.TooLarge : null;
        using var largeSlot =
            refusal is null && length > Capacity.SmallBodyBytes ? _largeRequests.TryTake() : Slots.Free;
        refusal ??= largeSlot.IsTaken ? null : Overloaded;

        await (refusal is null ? next(context) : Replies.Problem(refusal).ExecuteAsync(context));
    }

    private async ValueTask<Refusal?> IdentifyAsync(HttpContext context, AllowedRoles roles)
    {
        if (BearerKey(context.Request) is not { } key)
        {
            return NoKey;
        }

        var caller = await authenticator.AuthenticateAsync(key);
        context.Features.Set(caller.Value);
        return caller.Refused ? caller.Refusal : caller.Value.Spend() ?? roles.Refuse(caller.Value);
    }

    public static string? BearerKey(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..].Trim()
            : null;
}
