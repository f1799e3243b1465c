using System.Net;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Sending;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Webhooks;

public static class WebhookSetup
{
    /// <summary>
    /// Lets a silo deliver webhooks, to public addresses and to the <paramref name="allowed"/> internal networks.
    /// </summary>
    public static void AddWebhooks(this IServiceCollection services, NodeRole role, IReadOnlyList<IPNetwork> allowed)
    {
        services.AddSingleton<WebhookService>();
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
