using System.Text;
using System.Text.Json;
using AuctionPlatform.Server;
using AuctionPlatform.Tables;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>One request to the console: who sent it, what they typed, and the ways to answer.</summary>
internal sealed class Visit(IAntiforgery antiforgery, ILoggerFactory loggers, NodeSettings settings)
{
    public const string TokenField = "token";

    private const int FileNameCharacters = 100;

    private const string ContentPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public HttpContext Context { get; private set; } = null!;

    /// <summary>The posted fields, or for a GET the query.</summary>
    public Form Form { get; set; } = new([]);

    /// <summary>Where the console is, for the links and commands that this visitor is shown. Never for mail.</summary>
    public Uri Site => settings.PublicUrl ?? Context.Request.SiteOfBrowser() ?? new(NodeSettings.DefaultUrl);

    public bool IsSignedIn => Context.Features.Get<Caller>() is not null;

    public Caller Caller =>
        Context.Features.Get<Caller>() ?? throw new InvalidOperationException("Nobody is signed in.");

    public CancellationToken Cancel => Context.RequestAborted;

    public string? Token => antiforgery.GetAndStoreTokens(Context).RequestToken;

    /// <summary>The request's visit. The first call also sets the headers that every page has.</summary>
    public static Visit Of(HttpContext context)
    {
        var visit = context.RequestServices.GetRequiredService<Visit>();
        if (visit.Context is null)
        {
            visit.Context = context;
            visit.Form = new(context.Request.Query);

            // It marks the cookies Secure where a proxy has ended TLS.
            context.Request.IsHttps |= visit.Site.Scheme == "https";
            Protect(context);
        }

        return visit;
    }

    public bool Is(Role role) => IsSignedIn && Caller.Role == role;

    /// <summary>Whether the visitor is an operator who may change the accounts of this role.</summary>
    public bool Manages(Role role) => role == Role.Operator ? Caller.IsRoot : Is(Role.Operator);

    /// <summary>The file that came in the posted form's field <c>file</c>, or null if none was chosen.</summary>
    public async Task<InputFile?> UploadAsync()
    {
        if (Context.Request.Form.Files["file"] is not { FileName.Length: > 0 } upload)
        {
            return null;
        }

        var bytes = new byte[upload.Length];
        await using var stream = upload.OpenReadStream();
        await stream.ReadExactlyAsync(bytes, Cancel);
        return new(Words.Shorten(upload.FileName, FileNameCharacters), bytes);
    }

    public IResult Show<TView>(IDataOf<TView> data, int? status = null)
        where TView : IComponent => new Html(typeof(TView), data, status ?? Form.Status, loggers);

    /// <summary>A page as text, for a reply that is sent in parts.</summary>
    public Task<string> RenderAsync<TView>(IDataOf<TView> data)
        where TView : IComponent => new Html(typeof(TView), data, Form.Status, loggers).RenderAsync(Context);

    public IResult Refuse(Refusal refusal) =>
        new Html(typeof(RefusalPage), new RefusalPage.Data(refusal), (int)refusal.Kind, loggers);

    public IResult GoTo(string path)
    {
        Context.Response.Headers.Location = path;
        return Results.StatusCode(StatusCodes.Status303SeeOther);
    }

    /// <summary>The same bytes as the API's reply, as a file.</summary>
    public IResult Download<T>(Result<T> result, string fileName)
        where T : class =>
        result.Refused
            ? Refuse(result.Refusal)
            : Results.File(
                JsonSerializer.SerializeToUtf8Bytes(result.Value, AuctionJson.Options),
                "application/json",
                fileName
            );

    private static void Protect(HttpContext http)
    {
        var headers = http.Response.Headers;
        headers.ContentSecurityPolicy = ContentPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-cache, no-store";
        headers["Referrer-Policy"] = "same-origin";
    }

    private sealed class Html(Type view, object data, int status, ILoggerFactory loggers) : IResult
    {
        public async Task ExecuteAsync(HttpContext httpContext) =>
            await Results
                .Text(await RenderAsync(httpContext), "text/html", Encoding.UTF8, status)
                .ExecuteAsync(httpContext);

        public async Task<string> RenderAsync(HttpContext httpContext)
        {
            await using var renderer = new HtmlRenderer(httpContext.RequestServices, loggers);
            var parameters = ParameterView.FromDictionary(
                new Dictionary<string, object?> { [nameof(View<>.Model)] = data }
            );
            return await renderer.Dispatcher.InvokeAsync(async () =>
                (await renderer.RenderComponentAsync(view, parameters)).ToHtmlString()
            );
        }
    }
}
