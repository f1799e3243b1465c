using AuctionPlatform.Web.WebConsole.SignIn;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Web.Access;

/// <summary>The one way in, for routes and pages: a scheme finds the caller, and a policy lets it pass.</summary>
internal static class AccessSetup
{
    public static void AddAccess(this IServiceCollection services)
    {
        services.AddAuthenticationCore(options =>
        {
            options.AddScheme<BearerScheme>(BearerScheme.Name, displayName: null);
            options.AddScheme<CookieScheme>(CookieScheme.Name, displayName: null);
        });
        services.AddTransient<BearerScheme>().AddTransient<CookieScheme>();

        // They keep nothing of a request, and by default are made anew for each.
        services.AddSingleton<IPolicyEvaluator, PolicyEvaluator>();
        services.AddSingleton<IAuthorizationMiddlewareResultHandler, AuthorizationMiddlewareResultHandler>();
        services.AddAuthorization();
    }

    public static TRoute For<TRoute>(this TRoute route, AllowedRoles roles)
        where TRoute : IEndpointConventionBuilder => route.WithMetadata(roles);

    /// <summary>Lets a suspended bidder in, which must still learn what it owes and check it.</summary>
    public static TRoute EvenIfSuspended<TRoute>(this TRoute route)
        where TRoute : IEndpointConventionBuilder => route.WithMetadata(new AdmitsSuspended());

    /// <summary>Lets in the key of a shop's web servers, which every other route refuses.</summary>
    public static TRoute EvenForServingKeys<TRoute>(this TRoute route)
        where TRoute : IEndpointConventionBuilder => route.WithMetadata(new AdmitsServing());

    /// <summary>Lets a request with no key reach the handler, which must then show it only a published round.</summary>
    public static TRoute OrAnyoneIfPublished<TRoute>(this TRoute route)
        where TRoute : IEndpointConventionBuilder => route.WithMetadata(new AdmitsKeyless());

    /// <summary>Makes each route's roles its policy. A route that names none gets <paramref name="usual"/>.</summary>
    public static RouteGroupBuilder SignedInBy(this RouteGroupBuilder group, string scheme, AllowedRoles? usual = null)
    {
        ((IEndpointConventionBuilder)group).Finally(route =>
        {
            var roles = route.Metadata.OfType<AllowedRoles>().LastOrDefault() ?? usual;
            if (roles is not null && !route.Metadata.OfType<IAllowAnonymous>().Any())
            {
                route.Metadata.Add(new AuthorizationPolicy([roles], [scheme]));
            }
        });
        return group;
    }
}

internal sealed record AdmitsSuspended;

internal sealed record AdmitsServing
{
    public static Refusal Elsewhere { get; } =
        ErrorCodes.WrongRole.Refuse("This is a serving key. It only draws from series, and reports deliveries.");
}

internal sealed record AdmitsKeyless
{
    public static bool IsFor(HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<AdmitsKeyless>() is not null;
}
