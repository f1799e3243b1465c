using System.Text.Json;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Mechanisms;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace AuctionPlatform.Web.Http;

internal static class Replies
{
    private const string Challenge = "Bearer realm=\"auction\"";

    /// <summary>The value as JSON, or the refusal as a problem.</summary>
    public static IResult ToReply<T>(this Result<T> result, int status = StatusCodes.Status200OK)
        where T : class => result.Refused ? Problem(result.Refusal) : Json(result.Value, status);

    public static IResult Json<T>(T value, int status = StatusCodes.Status200OK) =>
        new JsonReply<T>(value, status, "application/json; charset=utf-8");

    public static IResult Problem(Refusal refusal) => Problem((int)refusal.Kind, refusal.Code, refusal.Message);

    public static IResult Problem(int status, string code, string detail) =>
        new JsonReply<Problem>(
            new("about:blank", ReasonPhrases.GetReasonPhrase(status), status, detail, code),
            status,
            "application/problem+json"
        );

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
                response.Headers.WWWAuthenticate = value is Problem { Code: "invalid_key" }
                    ? $"{Challenge}, error=\"invalid_token\""
                    : Challenge;
            }
            else if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
            {
                response.Headers.RetryAfter = "1";
            }

            return response.Body.WriteAsync(body).AsTask();
        }
    }
}
