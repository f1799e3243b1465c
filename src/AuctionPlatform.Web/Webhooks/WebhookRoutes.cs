using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.EventStore;
using AuctionPlatform.Server;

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
        IGrainFactory grains,
        DatabaseFormat format
    )
    {
        var webhook = body.Value;
        Validation.CheckText(webhook.Url, "The URL");
        foreach (var type in webhook.Types ?? [])
        {
            Validation.CheckText(type, "A type");
        }

        if (webhook.Batch is not null && format.RefuseBelow(3, "A webhook with a batch") is { } tooEarly)
        {
            return tooEarly;
        }

        return await grains.Webhooks().AddAsync(webhook, key.Value);
    }

    private static async Task<Ok<Page<WebhookView>>> List(PageQuery page, IGrainFactory grains) =>
        await grains.Webhooks().ListAsync(page.After, page.Limit);

    private static async Task<NoContent> Remove(string id, IdempotencyKey key, IGrainFactory grains) =>
        new(await grains.Webhooks().RemoveAsync(id, key.Value));
}
