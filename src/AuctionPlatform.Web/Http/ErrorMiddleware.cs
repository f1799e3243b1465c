using AuctionPlatform.EventStore;
using AuctionPlatform.Server;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Web.Http;

/// <summary>Gives every failure the form of a problem, so that no reply is empty or holds a stack trace.</summary>
internal sealed partial class ErrorMiddleware(RequestDelegate next, ILogger<ErrorMiddleware> logger)
{
    private static readonly Refusal ClusterAway = Refusal.Unavailable(
        "A silo did not answer, so this request may or may not have taken effect. Send it again, with the same Idempotency-Key or round id."
    );

    private static readonly Refusal TooSlow = ErrorCodes.RequestTooSlow.Refuse(
        $"The body came too slowly. After {HttpLimits.Grace.TotalSeconds} s it must have come at "
            + $"{HttpLimits.SlowestBytesPerSecond >> 10} kB a second or more. Nothing was stored."
    );

    /// <summary>The refusal that an exception stands for, or null if it is a fault of ours.</summary>
    public static Refusal? Explain(Exception failure) =>
        failure switch
        {
            RefusalException refused => refused.Refusal,
            InvalidAuctionException { PastLimit: true } => ErrorCodes.PastLimit.Refuse(failure.Message),
            InvalidAuctionException => Refusal.BadInput(failure.Message),
            BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge } => BodyLimit.Refuse(
                ApiLimits.RequestBytes
            ),
            BadHttpRequestException { StatusCode: StatusCodes.Status408RequestTimeout } => TooSlow,
            BadHttpRequestException => Refusal.BadInput($"The request is malformed: {failure.Message}"),
            OrleansException or TimeoutException or OperationCanceledException => ClusterAway,
            _ => Refusals.OfOutage(failure),
        };

    public async Task InvokeAsync(HttpContext context)
    {
        IResult? problem;
        try
        {
            await next(context);
            problem = context.Response.HasStarted ? null : Unrouted(context);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            return;
        }
        catch (Exception failure) when (!context.Response.HasStarted)
        {
            var refusal = ConsolePage.IsFor(context) ? Form.Explain(failure) : Explain(failure);
            problem = refusal is null ? Fault(failure) : Replies.Refuse(context, refusal);
        }

        await (problem?.ExecuteAsync(context) ?? Task.CompletedTask);
    }

    private static IResult? Unrouted(HttpContext context) =>
        context.Response.StatusCode switch
        {
            StatusCodes.Status404NotFound => Replies.Problem(
                ErrorCodes.RouteNotFound.Refuse("This node has no such route.")
            ),
            StatusCodes.Status405MethodNotAllowed when FormAddresses.Redirect(context.Request) is { } page => page,
            StatusCodes.Status405MethodNotAllowed => Replies.Problem(
                ErrorCodes.MethodNotAllowed.Refuse($"This route takes {context.Response.Headers.Allow}.")
            ),
            _ => null,
        };

    private IResult Fault(Exception failure)
    {
        LogFault(failure);
        return Replies.Problem(ErrorCodes.InternalError.Refuse("The node failed. Its log has the cause."));
    }

    [LoggerMessage(LogLevel.Error, "A request failed")]
    private partial void LogFault(Exception failure);
}
