using System.Security.Claims;
using System.Text.Json;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;

namespace AuctionPlatform.Web.WebConsole.SignIn;

/// <summary>
/// The way to the provider and back. What must last between the two travels encrypted in the address and in cookies,
/// so the visitor may come back to any node.
/// </summary>
internal sealed class SignOnPages(
    Visit visit,
    OpenIdConnectHandler handler,
    SignOnService signOn,
    SignInCookie cookie,
    SignOnLog log
) : OpenIdConnectEvents
{
    public const string StartPath = "/sign-in/sso";

    private static readonly AuthenticationScheme Scheme = new(SignOnSetup.Name, null, typeof(OpenIdConnectHandler));

    private static readonly Refusal ProviderAway = Refusal.Unavailable(
        "Single sign-on cannot reach its provider. The node's log has the cause. You can still sign in with a key."
    );

    private static readonly Refusal Unverified = ErrorCodes.WrongRole.Refuse(
        "Your provider does not say that your address is verified. Verify it there, and try again."
    );

    private static readonly Refusal Unfinished = Refusal.BadInput(
        "The sign-in was cancelled, took too long, began in another browser or at another address, or was refused "
            + "by the provider. Try again. If it goes on failing, the node's log has the cause."
    );

    private string? _addressFromUserInfo;
    private TicketReceivedContext? _ticket;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet(StartPath, (SignOnPages page) => page.StartAsync()).AllowAnonymous();
        pages.MapGet(SignOnSetup.CallbackPath, (SignOnPages page) => page.FinishAsync()).AllowAnonymous();
    }

    // A forged host gains nothing: the provider sends codes only to an address that was registered with it.
    public override Task RedirectToIdentityProvider(RedirectContext context)
    {
        context.ProtocolMessage.RedirectUri = new Uri(visit.Site, SignOnSetup.CallbackPath).AbsoluteUri;
        return Task.CompletedTask;
    }

    public override Task UserInformationReceived(UserInformationReceivedContext context)
    {
        var user = context.User.RootElement;
        _addressFromUserInfo = VerifiedAddress(name => user.TryGetProperty(name, out var value) ? TextOf(value) : null);
        return Task.CompletedTask;
    }

    public override Task TicketReceived(TicketReceivedContext context)
    {
        _ticket = context;
        context.HandleResponse();
        return Task.CompletedTask;
    }

    public override Task RemoteFailure(RemoteFailureContext context)
    {
        log.Failed(context.Failure);
        context.HandleResponse();
        return Task.CompletedTask;
    }

    // Both claims must come from one source, or one address could borrow another's verification.
    private static string? VerifiedAddress(Func<string, string?> claim) =>
        string.Equals(claim("email_verified"), "true", StringComparison.OrdinalIgnoreCase) ? claim("email") : null;

    private static string? TextOf(JsonElement value) => value.ValueKind == JsonValueKind.Null ? null : value.ToString();

    private IResult Refuse(Refusal refusal) => visit.Show(new SignInPage.Data(refusal.Message), (int)refusal.Kind);

    private async Task<IResult> StartAsync()
    {
        var next = visit.Form["next"];
        await handler.InitializeAsync(Scheme, visit.Context);
        try
        {
            await handler.ChallengeAsync(new() { RedirectUri = SignInPages.IsOwnPage(next) ? next : "/" });
            return Results.Empty;
        }
        catch (InvalidOperationException undiscovered)
        {
            log.Failed(undiscovered);
            return Refuse(ProviderAway);
        }
    }

    private async Task<IResult> FinishAsync()
    {
        await handler.InitializeAsync(Scheme, visit.Context);
        await handler.HandleRequestAsync();
        if (_ticket is not { Principal: { } token, Properties: { } started })
        {
            return Refuse(Unfinished);
        }

        if ((VerifiedAddress(token.FindFirstValue) ?? _addressFromUserInfo) is not { } address)
        {
            return Refuse(Unverified);
        }

        var pass = await signOn.SignOnAsync(address);
        if (pass.Refused)
        {
            return Refuse(pass.Refusal);
        }

        // A request that comes from the provider's page does not tell where the browser is. The start did.
        var callback = started.Items[OpenIdConnectDefaults.RedirectUriForCodePropertiesKey]!;
        visit.Context.Request.IsHttps |= new Uri(callback).Scheme == "https";
        cookie.Write(visit.Context, pass.Value);
        log.SignedOn(pass.Value.Role, pass.Value.Id);
        return visit.GoTo(_ticket.ReturnUri ?? "/");
    }
}
