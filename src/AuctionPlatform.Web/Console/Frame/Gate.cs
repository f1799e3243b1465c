using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Http;
using AuctionPlatform.Web.Sharing;
using AuctionPlatform.Web.WebConsole.SignIn;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>
/// The way into every page: the cookie's key, rate, role and share as in the API, then a form's token.
/// </summary>
internal sealed class Gate(
    Authenticator authenticator,
    SignInCookie cookie,
    IAntiforgery antiforgery,
    Admission admission
) : IEndpointFilter
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    private static readonly FormOptions InMemory = new()
    {
        ValueLengthLimit = ApiLimits.RequestBytes,
        MemoryBufferThreshold = ApiLimits.RequestBytes,
    };

    private static readonly Refusal StaleForm = Refusal.BadInput(
        "This form is out of date, or did not come from this site, so nothing was changed. Go back, reload the page and try again."
    );

    public async ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var http = context.HttpContext;
        var visit = http.RequestServices.GetRequiredService<Visit>();
        visit.Begin(http);
        Protect(http);
        try
        {
            var isOpen = http.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null;
            if (!isOpen && await IdentifyAsync(visit) is { } turnedAway)
            {
                return turnedAway;
            }

            var caller = http.Features.Get<Caller>();
            LimitChunkedForm(http, caller);
            var refusal = await admission.ServeAsync(http, caller, _ => ServeAsync(visit, context, next));
            return refusal is null ? Results.Empty : visit.Refuse(refusal);
        }
        catch (Exception failure)
            when (!http.Response.HasStarted
                && !http.RequestAborted.IsCancellationRequested
                && Form.Explain(failure) is { } refusal
            )
        {
            return visit.Refuse(refusal);
        }
    }

    // Admission judges a form that says its length. The server must count one that does not.
    private static void LimitChunkedForm(HttpContext http, Caller? caller)
    {
        var limit = RouteBounds.BodyLimitOf(http.GetEndpoint(), caller);
        if (http.Request.ContentLength is null && limit > HttpCapacity.SmallBodyBytes)
        {
            http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = limit;
        }
    }

    private static void Protect(HttpContext http)
    {
        // Anyone can send this header, but all that it does here is to mark the cookies Secure.
        http.Request.IsHttps |= http.Request.Headers["X-Forwarded-Proto"] == "https";

        var headers = http.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-cache, no-store";
        headers["Referrer-Policy"] = "same-origin";
    }

    private static IResult AskToSignIn(Visit visit, bool wasSignedIn)
    {
        var request = visit.Context.Request;
        var isGet = HttpMethods.IsGet(request.Method);
        var isFirstVisit = isGet && request.Path == "/" && !wasSignedIn;
        if (isFirstVisit)
        {
            return visit.Show(new SignInPage.Data());
        }

        var next = isGet ? request.GetEncodedPathAndQuery() : null;
        return visit.GoTo(Links.With("/sign-in", ("next", next), ("done", wasSignedIn ? "key-ended" : null)));
    }

    // The page is rendered here, so that this too is within the caller's share.
    private async Task ServeAsync(Visit visit, EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var page = await ReadFormAsync(visit) ?? (IResult)(await next(context))!;
        await page.ExecuteAsync(visit.Context);
    }

    private async Task<IResult?> IdentifyAsync(Visit visit)
    {
        if (cookie.Read(visit.Context) is not { } key)
        {
            return AskToSignIn(visit, wasSignedIn: false);
        }

        var caller = await authenticator.AuthenticateAsync(key, visit.Context.Connection.RemoteIpAddress);
        if (caller.Refusal?.Kind is RefusalKind.Unauthenticated or RefusalKind.Forbidden)
        {
            // A feed cannot tell the visitor why, so it leaves the cookie for the next page to judge.
            if (visit.Context.Request.Path != "/feed")
            {
                cookie.Delete(visit.Context);
            }

            return AskToSignIn(visit, wasSignedIn: true);
        }

        if (caller.Refused)
        {
            return visit.Refuse(caller.Refusal);
        }

        visit.Admit(caller.Value);
        visit.Context.Features.Set(caller.Value);
        var roles = visit.Context.GetEndpoint()?.Metadata.GetMetadata<PageRoles>()?.Allowed ?? AllowedRoles.People;
        var refusal = caller.Value.Spend() ?? roles.Refuse(caller.Value);
        return refusal is null ? null : visit.Refuse(refusal);
    }

    private async Task<IResult?> ReadFormAsync(Visit visit)
    {
        var http = visit.Context;
        if (!HttpMethods.IsPost(http.Request.Method))
        {
            return null;
        }

        try
        {
            visit.Form = new(
                http.Request.HasFormContentType
                    ? await http.Request.ReadFormAsync(InMemory, http.RequestAborted)
                    : FormCollection.Empty
            );
        }
        catch (Exception failure)
            when (failure is InvalidDataException or (IOException and not BadHttpRequestException))
        {
            return visit.Refuse(Refusal.BadInput($"The form is malformed: {failure.Message}"));
        }

        return await antiforgery.IsRequestValidAsync(http) ? null : visit.Refuse(StaleForm);
    }
}

/// <summary>The roles of a page, which are those of the API route behind it. Without it, all but trustees.</summary>
internal sealed record PageRoles(AllowedRoles Allowed);

internal static class PageConventions
{
    public static RouteHandlerBuilder OnlyFor(this RouteHandlerBuilder page, params Role[] roles) =>
        page.WithMetadata(new PageRoles(new(roles)));
}
