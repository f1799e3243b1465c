using AuctionPlatform.Grains.Mail;
using AuctionPlatform.Storage.ReadModels;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Web.Accounts;

internal static class AccountSetup
{
    public static void AddAccounts(this IServiceCollection services, NodeSettings settings)
    {
        services.AddSingleton<AccountWriter>().AddSingleton<AccountService>().AddSingleton<KeyService>();
        services.AddSingleton<ActivityQueries>().AddSingleton<ActivityService>();
        services.AddMail(settings.Mail);

        // Never a request's Host header: an operator could then have an invitation's link lead to a server of its own.
        services.AddSingleton(provider => new PublicSite(() => settings.PublicUrl ?? OwnAddress(provider)));
    }

    private static Uri OwnAddress(IServiceProvider provider)
    {
        var server = provider.GetRequiredService<IServer>();
        var address = new Uri(server.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.First());
        return address.Host is "0.0.0.0" or "[::]" ? new UriBuilder(address) { Host = "localhost" }.Uri : address;
    }
}
