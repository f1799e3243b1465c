using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Webhooks;

namespace AuctionPlatform.Client;

public sealed partial class AuctionClient
{
    /// <summary>
    /// Has the feed pushed to a URL from now on, perhaps only some types of item. The reply holds the secret, which
    /// cannot be shown again.
    /// </summary>
    public Task<WebhookView> CreateWebhookAsync(
        Uri url,
        IReadOnlyList<string>? types = null,
        CancellationToken cancel = default
    ) => RegisterWebhookAsync(new(url.OriginalString, types), cancel);

    /// <summary>The same, with every choice, such as a batch.</summary>
    public Task<WebhookView> RegisterWebhookAsync(NewWebhook webhook, CancellationToken cancel = default) =>
        _transport.CallAsync<WebhookView>(HttpMethod.Post, "v1/webhooks", webhook, NewKey(), cancel);

    /// <summary>A page of the webhooks, in order of id, each with the state of its deliveries.</summary>
    public Task<Page<WebhookView>> ListWebhooksAsync(
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => GetAsync<Page<WebhookView>>("v1/webhooks" + Query(("after", after), ("limit", limit)), cancel);

    /// <summary>Ends a webhook, with any deliveries that it still awaits.</summary>
    public async Task DeleteWebhookAsync(string id, CancellationToken cancel = default) =>
        await _transport.DeleteAsync($"v1/webhooks/{Segment(id)}", NewKey(), cancel).ConfigureAwait(false);
}
