using AuctionPlatform.Domain.Webhooks;

namespace AuctionPlatform.Server.Webhooks;

/// <summary>Adds, lists and removes webhooks. Each route checks the caller's role first.</summary>
internal sealed class WebhookService(IGrainFactory grains, DatabaseFormat format)
{
    public async Task<Result<WebhookView>> AddAsync(NewWebhook webhook, string? idempotencyKey)
    {
        Validation.CheckText(webhook.Url, "The URL");
        foreach (var type in webhook.Types ?? [])
        {
            Validation.CheckText(type, "A type");
        }

        if (webhook.Batch is not null && format.RefuseBelow(3, "A webhook with a batch") is { } tooEarly)
        {
            return tooEarly;
        }

        return await grains.Webhooks().AddAsync(webhook, idempotencyKey);
    }

    public Task<Result<Page<WebhookView>>> ListAsync(string? after, int limit) =>
        grains.Webhooks().ListAsync(after, limit);

    public Task<Refusal?> RemoveAsync(string id, string? idempotencyKey) =>
        grains.Webhooks().RemoveAsync(id, idempotencyKey);
}
