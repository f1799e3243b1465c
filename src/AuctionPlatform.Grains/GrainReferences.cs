using AuctionPlatform.Grains.Accounts;
using AuctionPlatform.Grains.Rounds;

namespace AuctionPlatform.Grains;

/// <summary>References by grain type. A look-up by interface asks the silos' manifest, which a new gateway does not have yet.</summary>
public static class GrainReferences
{
    public static IRoundGrain Round(this IGrainFactory grains, string id) => grains.GetGrain<IRoundGrain>(GrainId.Create("round", id));

    public static IAccountGrain Account(this IGrainFactory grains, string stream) => grains.GetGrain<IAccountGrain>(GrainId.Create("account", stream));
}
