using AuctionPlatform.Storage.Sealing;
using AuctionPlatform.Web.WebConsole.Accounts;
using AuctionPlatform.Web.WebConsole.Audits;
using AuctionPlatform.Web.WebConsole.Backtests;
using AuctionPlatform.Web.WebConsole.Drafts;
using AuctionPlatform.Web.WebConsole.Frame;
using AuctionPlatform.Web.WebConsole.Outcomes;
using AuctionPlatform.Web.WebConsole.Rounds;
using AuctionPlatform.Web.WebConsole.SignIn;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Web.WebConsole;

/// <summary>The web console. Its checks sit in a filter on its own routes, so an API request pays for none of them.</summary>
internal static class ConsoleSetup
{
    public static void AddWebConsole(this IServiceCollection services, MasterKey masterKey)
    {
        services.AddSingleton<SignInCookie>().AddScoped<Visit>();
        services
            .AddScoped<RoundPages>()
            .AddScoped<DraftPages>()
            .AddScoped<OutcomePages>()
            .AddScoped<AuditPages>()
            .AddScoped<BacktestPages>()
            .AddAccountPages();
        DerivedKeyRing.AddTo(services, masterKey);
        services.AddAntiforgery(forms =>
        {
            (forms.FormFieldName, forms.HeaderName, forms.SuppressXFrameOptionsHeader) = (Visit.TokenField, null, true);
            forms.Cookie.Name = SignInCookie.NameFor("forms", masterKey);
            (forms.Cookie.SameSite, forms.Cookie.SecurePolicy) = (SameSiteMode.Lax, CookieSecurePolicy.SameAsRequest);
        });
    }

    public static void MapWebConsole(this IEndpointRouteBuilder app)
    {
        app.MapGet("/assets/{name}", EmbeddedFiles.Serve).ExcludeFromDescription();

        var pages = app.MapGroup("").ExcludeFromDescription().AddEndpointFilter<RouteGroupBuilder, Gate>();
        SignInPages.Map(pages);
        RoundPages.Map(pages);
        DraftPages.Map(pages);
        OutcomePages.Map(pages);
        AuditPages.Map(pages);
        BacktestPages.Map(pages);
        AccountPages.Map(pages);
    }
}
