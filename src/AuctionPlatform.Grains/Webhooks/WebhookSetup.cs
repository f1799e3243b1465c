using System.Net;
using AuctionPlatform.Grains.Cluster;
using AuctionPlatform.Storage.Webhooks;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Grains.Webhooks;

public static class WebhookSetup
{
    /// <summary>
    /// Lets a silo deliver webhooks, to public addresses and to the <paramref name="allowed"/> internal networks.
    /// </summary>
    public static void AddWebhooks(this IServiceCollection services, NodeRole role, IReadOnlyList<IPNetwork> allowed)
    {
        if (role != NodeRole.Gateway)
        {
            services
                .AddSingleton(new DestinationGuard(allowed))
                .AddSingleton<WebhookSender>()
                .AddSingleton<Deliveries>()
                .AddTransient<Couriers>();
        }
    }
}
