using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Server.Webhooks;

namespace AuctionPlatform.Web.Webhooks;

internal static class WebhookRoutes
{
    public static void MapWebhooks(this IEndpointRouteBuilder api)
    {
        var webhooks = api.MapGroup("").WithTags("Feed");
        webhooks
            .MapPost("/webhooks", Add)
            .Named("createWebhook", "Have the feed pushed to a URL", "From now on, in order, and at least once.")
            .For(AllowedRoles.Operators)
            .Answers("The webhook, with its secret, which is shown once.")
            .Refuses(
                ErrorCodes.InternalDestination,
                ErrorCodes.TooManyWebhooks,
                ErrorCodes.IdempotencyKeyReused,
                ErrorCodes.UpgradePending,
                ErrorCodes.WebhooksDamaged
            );
        webhooks
            .MapGet("/webhooks", List)
            .Named("listWebhooks", "List webhooks, with the state of their deliveries")
            .For(AllowedRoles.Staff)
            .Answers("A page, in order of id.")
            .Refuses(ErrorCodes.WebhooksDamaged);
        webhooks
            .MapDelete("/webhooks/{id}", Remove)
            .Named("deleteWebhook", "Remove a webhook")
            .For(AllowedRoles.Operators)
            .Answers("It is sent nothing more.")
            .Refuses(ErrorCodes.WebhookNotFound, ErrorCodes.WebhooksDamaged);
    }

    private static async Task<Created<WebhookView>> Add(
        Body<NewWebhook> body,
        IdempotencyKey key,
        WebhookService webhooks
    ) => await webhooks.AddAsync(body.Value, key.Value);

    private static async Task<Ok<Page<WebhookView>>> List(PageQuery page, WebhookService webhooks) =>
        await webhooks.ListAsync(page.After, page.Limit);

    private static async Task<NoContent> Remove(string id, IdempotencyKey key, WebhookService webhooks) =>
        new(await webhooks.RemoveAsync(id, key.Value));
}
