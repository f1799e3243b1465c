using System.Buffers;
using AuctionPlatform.Domain;
using AuctionPlatform.Mechanisms;
using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Web.Http;

/// <summary>Reads a request's body as strict JSON, whatever its Content-Type says, with errors in a user's words.</summary>
internal static class JsonBody
{
    public static Refusal TooLarge { get; } =
        ErrorCodes.RequestTooLarge.Refuse(
            $"The request is past the limit of {Limits.RequestBytes / (1024 * 1024)} MB."
        );

    /// <summary>Reads the body. An empty one counts as <c>{}</c>, so it passes only where every field is optional.</summary>
    public static async ValueTask<T> ReadJsonAsync<T>(this HttpRequest request)
    {
        var reader = request.BodyReader;
        ArrayBufferWriter<byte>? gathered = null;
        while (true)
        {
            var read = await reader.ReadAsync();
            var part = read.Buffer;
            try
            {
                // A bid arrives in one piece, and is parsed where it lies.
                if (read.IsCompleted && gathered is null && part.IsSingleSegment)
                {
                    return Parse<T>(part.FirstSpan);
                }

                gathered ??= new();
                if (gathered.WrittenCount + part.Length > Limits.RequestBytes)
                {
                    throw new BadHttpRequestException(TooLarge.Message, StatusCodes.Status413PayloadTooLarge);
                }

                part.CopyTo(gathered.GetSpan((int)part.Length));
                gathered.Advance((int)part.Length);
            }
            finally
            {
                reader.AdvanceTo(part.End);
            }

            if (read.IsCompleted)
            {
                return Parse<T>(gathered.WrittenSpan);
            }
        }
    }

    private static T Parse<T>(ReadOnlySpan<byte> body) => AuctionJson.Read<T>(body.IsEmpty ? "{}"u8 : body);
}
