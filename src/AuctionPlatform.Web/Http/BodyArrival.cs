using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace AuctionPlatform.Web.Http;

internal static class BodyArrival
{
    /// <summary>
    /// Waits until the whole body is here, and leaves it unread. False as soon as it proves to be longer than this.
    /// The server ends the wait for a body that comes too slowly.
    /// </summary>
    public static async ValueTask<bool> ArrivesWithinAsync(this HttpRequest request, int bytes)
    {
        if (request.HttpContext.Features.Get<IHttpRequestBodyDetectionFeature>() is { CanHaveBody: false })
        {
            return true;
        }

        if (request.ContentLength > bytes)
        {
            return false;
        }

        while (true)
        {
            var read = await request.BodyReader.ReadAsync();
            var length = read.Buffer.Length;
            request.BodyReader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
            if (length > bytes || read.IsCompleted)
            {
                return length <= bytes;
            }
        }
    }
}
