using AuctionPlatform.Server;
using AuctionPlatform.Web.WebConsole.Accounts;
using AuctionPlatform.Web.WebConsole.Amending;
using AuctionPlatform.Web.WebConsole.Audits;
using AuctionPlatform.Web.WebConsole.Backtests;
using AuctionPlatform.Web.WebConsole.Bids;
using AuctionPlatform.Web.WebConsole.Billing;
using AuctionPlatform.Web.WebConsole.Drafts;
using AuctionPlatform.Web.WebConsole.Frame;
using AuctionPlatform.Web.WebConsole.Ledger;
using AuctionPlatform.Web.WebConsole.Outcomes;
using AuctionPlatform.Web.WebConsole.Publishing;
using AuctionPlatform.Web.WebConsole.Repeating;
using AuctionPlatform.Web.WebConsole.Rounds;
using AuctionPlatform.Web.WebConsole.SignIn;
using AuctionPlatform.Web.WebConsole.Trustees;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Web.WebConsole;

internal static class ConsoleSetup
{
    public static void AddWebConsole(this IServiceCollection services, NodeSettings settings)
    {
        services
            .AddSingleton<SignInCookie>()
            .AddSingleton<Landing>()
            .AddSingleton<Stakes>()
            .AddSingleton<RankWeights>();
        services.AddScoped<Visit>().AddScoped<Names>().AddScoped<LastCreated>().AddScoped<TermsLog>();
        services
            .AddScoped<RoundListPages>()
            .AddScoped<RoundPages>()
            .AddScoped<RosterPages>()
            .AddScoped<NoticePages>()
            .AddScoped<BidPages>()
            .AddScoped<AmendPages>()
            .AddScoped<SeriesPages>()
            .AddScoped<SeriesFormPages>()
            .AddScoped<StandingBidPages>()
            .AddScoped<BillPages>()
            .AddScoped<RoundBillingPages>()
            .AddScoped<DraftPages>()
            .AddScoped<OutcomePages>()
            .AddScoped<AuditPages>()
            .AddScoped<BacktestPages>()
            .AddScoped<TrusteePages>()
            .AddScoped<LedgerPages>()
            .AddScoped<AccountPages>()
            .AddScoped<NewKeyForm>()
            .AddScoped<ImportPages>();
        services.AddScoped<SignedInVisitor>().AddSignOn(settings);
        DerivedKeyRing.AddTo(services, settings.MasterKey);
        services.AddAntiforgery(forms =>
        {
            forms.FormFieldName = Visit.TokenField;
            forms.HeaderName = null;
            forms.SuppressXFrameOptionsHeader = true;
            forms.Cookie.Name = SignInCookie.NameFor("forms", settings.MasterKey);
            forms.Cookie.SameSite = SameSiteMode.Lax;
            forms.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        });
    }

    public static void MapWebConsole(this IEndpointRouteBuilder app, NodeSettings settings)
    {
        app.MapGet("/assets/{name}", EmbeddedFiles.Serve).ExcludeFromDescription();

        var pages = app.MapGroup("").ExcludeFromDescription().AddEndpointFilter<RouteGroupBuilder, FormFilter>();
        pages.SignedInBy(CookieScheme.Name, usual: AllowedRoles.People);
        pages.WithMetadata(new ConsolePage()).Costs(Cost.Heavy);
        if (settings.SignOn is not null)
        {
            SignOnPages.Map(pages);
        }

        SignInPages.Map(pages);
        JoinPages.Map(pages);
        RoundListPages.Map(pages);
        RoundPages.Map(pages);
        RosterPages.Map(pages);
        NoticePages.Map(pages);
        BidPages.Map(pages);
        AmendPages.Map(pages);
        SeriesPages.Map(pages);
        SeriesFormPages.Map(pages);
        StandingBidPages.Map(pages);
        BillPages.Map(pages);
        RoundBillingPages.Map(pages);
        DraftPages.Map(pages);
        OutcomePages.Map(pages);
        AuditPages.Map(pages);
        BacktestPages.Map(pages);
        TrusteePages.Map(pages);
        LedgerPages.Map(pages);
        AccountPages.Map(pages);
        ImportPages.Map(pages);
        ActivityPages.Map(pages);
    }
}
