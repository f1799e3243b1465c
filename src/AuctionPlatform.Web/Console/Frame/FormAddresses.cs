using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>
/// A browser keeps a form's address in its history, and may ask for it as a page. A form is posted to its own page,
/// or to one step below it, as /rounds/spring/withdraw is below /rounds/spring.
/// </summary>
internal static class FormAddresses
{
    /// <summary>The page of the form that this request posts.</summary>
    public static string PageOf(HttpContext context)
    {
        var pattern = (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText;
        var endpoints = context.RequestServices.GetRequiredService<EndpointDataSource>().Endpoints;
        var isPageToo = endpoints
            .OfType<RouteEndpoint>()
            .Any(other => other.RoutePattern.RawText == pattern && Takes(other, "GET"));
        return isPageToo ? context.Request.Path.ToUriComponent() : Above(context.Request.Path);
    }

    /// <summary>Where to send a GET that no route takes, if it is for a form's address. Those of the API are not.</summary>
    public static IResult? Redirect(HttpRequest request)
    {
        var isForForm = HttpMethods.IsGet(request.Method) && !request.Path.StartsWithSegments("/v1");
        return isForForm ? Results.LocalRedirect(Above(request.Path)) : null;
    }

    private static string Above(PathString path)
    {
        var steps = path.ToUriComponent().Split('/', StringSplitOptions.RemoveEmptyEntries);
        return $"/{string.Join('/', steps.SkipLast(1))}";
    }

    private static bool Takes(Endpoint endpoint, string method) =>
        endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods.Contains(method) == true;
}
