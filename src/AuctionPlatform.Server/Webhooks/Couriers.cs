using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Server.Sending;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Webhooks;

/// <summary>The running couriers of one activation of the grain.</summary>
internal sealed class Couriers(Deliveries deliveries, IServiceProvider services)
{
    private readonly Dictionary<string, WebhookCourier> _running = [];

    public Delivery this[string webhook] => _running[webhook].Delivery;

    /// <summary>Stops the couriers of webhooks that are gone, and starts one for each that has none.</summary>
    public async Task MatchAsync(IReadOnlyDictionary<string, Webhook> webhooks)
    {
        foreach (var gone in _running.Keys.Except(webhooks.Keys).ToList())
        {
            _running.Remove(gone, out var courier);
            await courier!.DisposeAsync();
            await deliveries.ForgetAsync(gone);
        }

        var saved = await deliveries.ReadAsync();
        foreach (var webhook in webhooks.Values.Where(webhook => !_running.ContainsKey(webhook.Id)))
        {
            var courier = _running[webhook.Id] = ActivatorUtilities.CreateInstance<WebhookCourier>(services, webhook);
            courier.Start(saved.GetValueOrDefault(webhook.Id) ?? new(DeliveryState.Active, webhook.Position));
        }
    }

    public Task StopAsync() => Task.WhenAll(_running.Values.Select(courier => courier.DisposeAsync().AsTask()));
}
