using AuctionPlatform.Web.WebConsole.SignIn;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Web.WebConsole.Accounts;

internal static class AccountPagesSetup
{
    public static IServiceCollection AddAccountPages(this IServiceCollection services) =>
        services.AddScoped<AccountPages>().AddScoped<ImportPages>().AddScoped<JoinLinks>().AddSingleton<Landing>();
}
