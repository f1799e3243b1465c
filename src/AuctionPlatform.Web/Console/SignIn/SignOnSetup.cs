using AuctionPlatform.Server;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace AuctionPlatform.Web.WebConsole.SignIn;

/// <summary>
/// Sets up ASP.NET's OpenID Connect handler, but not as a scheme: the pipeline would then make one for every request,
/// bids too, to ask whether it is the callback. <see cref="SignOnPages"/> calls it on its two routes.
/// </summary>
internal static class SignOnSetup
{
    public const string Name = "SignOn";
    public const string CallbackPath = "/signin-oidc";

    private static readonly TimeSpan ProviderTimeout = TimeSpan.FromSeconds(10);

    public static void AddSignOn(this IServiceCollection services, NodeSettings settings)
    {
        services.AddSingleton<SignOnService>();
        if (settings.SignOn is not { } provider)
        {
            return;
        }

        services.AddWebEncoders().AddTransient<OpenIdConnectHandler>();
        services.AddScoped<SignOnPages>().AddSingleton<SignOnLog>();
        services.AddSingleton<IPostConfigureOptions<OpenIdConnectOptions>, OpenIdConnectPostConfigureOptions>();
        services.Configure<OpenIdConnectOptions>(Name, options => Configure(options, provider));
    }

    private static void Configure(OpenIdConnectOptions options, SignOnSettings provider)
    {
        options.Authority = provider.Authority.AbsoluteUri;
        options.RequireHttpsMetadata = provider.Authority.Scheme == "https";
        options.ClientId = provider.ClientId;
        options.ClientSecret = provider.Secret;
        options.BackchannelTimeout = ProviderTimeout;
        options.CallbackPath = CallbackPath;
        options.EventsType = typeof(SignOnPages);

        // The code comes back in a plain link, with which a browser sends Lax cookies.
        options.ResponseType = OpenIdConnectResponseType.Code;
        options.ResponseMode = OpenIdConnectResponseMode.Query;
        foreach (var cookie in (CookieBuilder[])[options.CorrelationCookie, options.NonceCookie])
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        }

        // It would let any stranger make this node call the provider.
        options.PushedAuthorizationBehavior = PushedAuthorizationBehavior.Disable;

        // Some providers tell the address only at their userinfo endpoint.
        options.Scope.Remove("profile");
        options.Scope.Add("email");
        options.GetClaimsFromUserInfoEndpoint = true;
        options.MapInboundClaims = false;
        options.ClaimActions.Clear();
    }
}
