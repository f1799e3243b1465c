using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Grains;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.Webhooks;

internal static class WebhookRoutes
{
    public static void MapWebhooks(this IEndpointRouteBuilder api)
    {
        api.MapPost("/webhooks", Add).For(Role.Operator);
        api.MapGet("/webhooks", List).For(Role.Operator, Role.Auditor);
        api.MapDelete("/webhooks/{id}", Remove).For(Role.Operator);
    }

    private static async Task<IResult> Add(HttpRequest request, IGrainFactory grains)
    {
        var webhook = await request.ReadJsonAsync<NewWebhook>();
        Validation.CheckText(webhook.Url, "The URL");
        foreach (var type in webhook.Types ?? [])
        {
            Validation.CheckText(type, "A type");
        }

        return (await grains.Webhooks().AddAsync(webhook, request.IdempotencyKey())).ToReply(
            StatusCodes.Status201Created
        );
    }

    private static async Task<IResult> List(HttpRequest request, IGrainFactory grains) =>
        (await grains.Webhooks().ListAsync(request.Text("after"), request.Limit())).ToReply();

    private static async Task<IResult> Remove(string id, HttpRequest request, IGrainFactory grains) =>
        await grains.Webhooks().RemoveAsync(id, request.IdempotencyKey()) is { } refusal
            ? Replies.Problem(refusal)
            : Results.NoContent();
}
