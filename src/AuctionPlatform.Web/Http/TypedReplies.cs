using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;

namespace AuctionPlatform.Web.Http;

/// <summary>A handler's result: 200 with the value as JSON, or a problem.</summary>
internal sealed class Ok<T>(Result<T> result) : IResult, IEndpointMetadataProvider
    where T : class
{
    public static implicit operator Ok<T>(Result<T> result) => new(result);

    public static implicit operator Ok<T>(T value) => new(value);

    public static implicit operator Ok<T>(Refusal refusal) => new(refusal);

    public static void PopulateMetadata(MethodInfo method, EndpointBuilder builder) =>
        builder.Metadata.Add(new ReplyShape(StatusCodes.Status200OK, typeof(T)));

    public Task ExecuteAsync(HttpContext httpContext) =>
        (result.Refused ? Replies.Problem(result.Refusal) : Replies.Json(result.Value)).ExecuteAsync(httpContext);
}

/// <summary>A handler's result: 201 with the value as JSON, or a problem.</summary>
internal sealed class Created<T>(Result<T> result) : IResult, IEndpointMetadataProvider
    where T : class
{
    private const int Status = StatusCodes.Status201Created;

    public static implicit operator Created<T>(Result<T> result) => new(result);

    public static implicit operator Created<T>(T value) => new(value);

    public static implicit operator Created<T>(Refusal refusal) => new(refusal);

    public static void PopulateMetadata(MethodInfo method, EndpointBuilder builder) =>
        builder.Metadata.Add(new ReplyShape(Status, typeof(T)));

    public Task ExecuteAsync(HttpContext httpContext) =>
        (result.Refused ? Replies.Problem(result.Refusal) : Replies.Json(result.Value, Status)).ExecuteAsync(
            httpContext
        );
}

/// <summary>A handler's result: 204, unless there is a refusal.</summary>
internal sealed class NoContent(Refusal? refusal) : IResult, IEndpointMetadataProvider
{
    public static void PopulateMetadata(MethodInfo method, EndpointBuilder builder) =>
        builder.Metadata.Add(new ReplyShape(StatusCodes.Status204NoContent, null));

    public Task ExecuteAsync(HttpContext httpContext) =>
        (refusal is null ? Results.NoContent() : Replies.Problem(refusal)).ExecuteAsync(httpContext);
}

/// <summary>A handler's result: 200 with plain text, or a problem.</summary>
internal sealed class PlainText(Result<string> result) : IResult, IEndpointMetadataProvider
{
    public static void PopulateMetadata(MethodInfo method, EndpointBuilder builder) =>
        builder.Metadata.Add(new ReplyShape(StatusCodes.Status200OK, typeof(string), "text/plain"));

    public Task ExecuteAsync(HttpContext httpContext) =>
        (result.Refused ? Replies.Problem(result.Refusal) : Results.Text(result.Value)).ExecuteAsync(httpContext);
}
