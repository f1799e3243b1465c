using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Mail;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Webhooks;

namespace AuctionPlatform.Server;

/// <summary>
/// References by name; a grain and its interface have the same one. A look-up by interface reflects on every call,
/// and asks the silos' manifest, which a new gateway does not have yet.
/// </summary>
public static class GrainReferences
{
    public static IRoundGrain Round(this IGrainFactory grains, string id) => (IRoundGrain)Named(grains, "round", id);

    public static IAccountGrain Account(this IGrainFactory grains, string stream) =>
        (IAccountGrain)Named(grains, "account", stream);

    internal static IBillGrain Bill(this IGrainFactory grains, string bidder) =>
        (IBillGrain)Named(grains, "bill", bidder);

    internal static ISeriesGrain Series(this IGrainFactory grains, string id) =>
        (ISeriesGrain)Named(grains, "series", id);

    public static IProjectionGrain Projection(this IGrainFactory grains) =>
        (IProjectionGrain)Named(grains, "projection", "all");

    public static IWebhooksGrain Webhooks(this IGrainFactory grains) =>
        (IWebhooksGrain)Named(grains, "webhooks", "all");

    public static IMailGrain Mail(this IGrainFactory grains) => (IMailGrain)Named(grains, "mail", "all");

    private static IAddressable Named(IGrainFactory grains, string type, string key) =>
        grains.GetGrain(GrainId.Create(type, key), GrainInterfaceType.Create(type));
}
