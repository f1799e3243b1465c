using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Http.Features;

namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>Begins every page's visit. It reads a posted form, and lets it pass only with its token.</summary>
internal sealed class FormFilter(IAntiforgery antiforgery) : IEndpointFilter
{
    private static readonly FormOptions InMemory = new()
    {
        ValueLengthLimit = ApiLimits.RequestBytes,
        MemoryBufferThreshold = ApiLimits.RequestBytes,
    };

    private static readonly Refusal StaleForm = Refusal.BadInput(
        "This form is out of date, or did not come from this site, so nothing was changed. Go back, reload the page and try again."
    );

    public async ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next) =>
        await ReadFormAsync(Visit.Of(context.HttpContext)) ?? await next(context);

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
