using AuctionPlatform.Grains.Accounts;
using AuctionPlatform.Grains.Projections;
using AuctionPlatform.Grains.Rounds;
using AuctionPlatform.Grains.Webhooks;

namespace AuctionPlatform.Grains;

/// <summary>References by grain type. A look-up by interface asks the silos' manifest, which a new gateway does not have yet.</summary>
public static class GrainReferences
{
    public static IRoundGrain Round(this IGrainFactory grains, string id) => grains.GetGrain<IRoundGrain>(GrainId.Create("round", id));

    public static IAccountGrain Account(this IGrainFactory grains, string stream) => grains.GetGrain<IAccountGrain>(GrainId.Create("account", stream));

    public static IProjectionGrain Projection(this IGrainFactory grains) => grains.GetGrain<IProjectionGrain>(GrainId.Create("projection", "all"));

    public static IWebhooksGrain Webhooks(this IGrainFactory grains) => grains.GetGrain<IWebhooksGrain>(GrainId.Create("webhooks", "all"));
}
