using System.Text.Json;
using AuctionPlatform.Client;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.WebUtilities;

namespace AuctionPlatform.Web.Http;

internal static class Replies
{
    public const string ProblemMediaType = "application/problem+json";

    private const string Challenge = "Bearer realm=\"auction\"";

    public static IResult Json<T>(T value, int status = StatusCodes.Status200OK) =>
        new JsonReply<T>(value, status, "application/json; charset=utf-8");

    /// <summary>A page for the console, and a problem for the API.</summary>
    public static IResult Refuse(HttpContext context, Refusal refusal) =>
        ConsolePage.IsFor(context) ? Visit.Of(context).Refuse(refusal) : Problem(refusal);

    public static IResult Problem(Refusal refusal) =>
        new JsonReply<Problem>(AsProblem(refusal), (int)refusal.Kind, ProblemMediaType);

    public static Problem AsProblem(Refusal refusal)
    {
        var status = (int)refusal.Kind;
        return new("about:blank", ReasonPhrases.GetReasonPhrase(status), status, refusal.Message, refusal.Code);
    }

    private sealed class JsonReply<T>(T value, int status, string contentType) : IResult
    {
        public Task ExecuteAsync(HttpContext httpContext)
        {
            var body = JsonSerializer.SerializeToUtf8Bytes(value, AuctionJson.Options);
            var response = httpContext.Response;
            (response.StatusCode, response.ContentType, response.ContentLength) = (status, contentType, body.Length);
            response.Headers.CacheControl = "no-store";
            response.Headers.XContentTypeOptions = "nosniff";
            if (status == StatusCodes.Status401Unauthorized)
            {
                response.Headers.WWWAuthenticate =
                    value is Problem problem && problem.Code == ErrorCodes.InvalidKey.Name
                        ? $"{Challenge}, error=\"invalid_token\""
                        : Challenge;
            }
            else if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
            {
                response.Headers.RetryAfter = "1";
            }

            var sending = response.Body.WriteAsync(body).AsTask();
            if (!sending.IsCompleted)
            {
                AdmittedRequest.NoteWorkDone();
            }

            return sending;
        }
    }
}
