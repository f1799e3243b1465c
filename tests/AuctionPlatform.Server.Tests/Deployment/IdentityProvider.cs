using System.Security.Claims;
using System.Security.Cryptography;
using AuctionPlatform.Server.Access;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.Tokens;
using OpenIddict.Abstractions;
using static OpenIddict.Abstractions.OpenIddictConstants;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace AuctionPlatform.Server.Tests.Deployment;

/// <summary>Whom the provider vouches for, and where it says so.</summary>
internal sealed record Person(string Email, bool IsVerified = true, bool OnlyInUserInfo = false);

/// <summary>OpenIddict on loopback. It asks nobody for a password: whoever comes is <see cref="Person"/>.</summary>
internal sealed class IdentityProvider : IAsyncDisposable
{
    private const string ClientId = "auction";
    private const string Secret = "the-secret-of-the-tests";

    private WebApplication _app = null!;

    /// <summary>Null for a person who cancels.</summary>
    public Person? Person { get; set; }

    /// <summary>Named localhost, so that it is another site than a node at 127.0.0.1.</summary>
    public SignOnSettings Settings => new($"http://localhost:{new Uri(_app.Urls.Single()).Port}", ClientId, Secret);

    public static async Task<IdentityProvider> StartAsync()
    {
        var provider = new IdentityProvider();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddOpenIddict().AddServer(provider.Configure);
        provider._app = builder.Build();
        provider._app.UseAuthentication();
        await provider._app.StartAsync();
        return provider;
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private static void On<TContext>(OpenIddictServerBuilder server, Action<TContext> handle)
        where TContext : BaseContext =>
        server.AddEventHandler<TContext>(handler =>
            handler.UseInlineHandler(context =>
            {
                handle(context);
                return default;
            })
        );

    private void Configure(OpenIddictServerBuilder server)
    {
        server.SetAuthorizationEndpointUris("authorize").SetTokenEndpointUris("token").SetUserInfoEndpointUris("user");
        server.AllowAuthorizationCodeFlow().RequireProofKeyForCodeExchange().RegisterScopes(Scopes.Email);
        server.AddEncryptionKey(new SymmetricSecurityKey(RandomNumberGenerator.GetBytes(32)));
        server.AddEphemeralSigningKey().EnableDegradedMode();
        server.UseAspNetCore().DisableTransportSecurityRequirement();
        On<ValidateAuthorizationRequestContext>(server, context =>
        {
            if (!context.RedirectUri!.EndsWith("/signin-oidc", StringComparison.Ordinal))
            {
                context.Reject(Errors.InvalidRequest);
            }
        });
        On<ValidateTokenRequestContext>(server, context =>
        {
            if ((context.ClientId, context.ClientSecret) != (ClientId, Secret))
            {
                context.Reject(Errors.InvalidClient);
            }
        });
        On<HandleAuthorizationRequestContext>(server, Vouch);
        On<HandleUserInfoRequestContext>(server, context =>
            (context.Email, context.EmailVerified) = (Person!.Email, Person.IsVerified)
        );
    }

    private void Vouch(HandleAuthorizationRequestContext context)
    {
        if (Person is not { } person)
        {
            context.Reject(Errors.AccessDenied);
            return;
        }

        var identity = new ClaimsIdentity("provider").SetClaim(Claims.Subject, "someone");
        if (!person.OnlyInUserInfo)
        {
            identity.SetClaim(Claims.Email, person.Email).SetClaim(Claims.EmailVerified, person.IsVerified);
        }

        identity.SetScopes(context.Request.GetScopes()).SetDestinations(_ => [Destinations.IdentityToken]);
        context.SignIn(new(identity));
    }
}
