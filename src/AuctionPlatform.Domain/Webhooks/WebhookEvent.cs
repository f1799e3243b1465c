using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Domain.Webhooks;

/// <summary>The body of a delivery: a feed item as a CloudEvent in structured mode.</summary>
/// <param name="SpecVersion">Always <c>1.0</c>.</param>
/// <param name="Id">The same on every attempt, and equal to the header <c>webhook-id</c>. Drop repeats by it.</param>
/// <param name="Source">Names the deployment by its log.</param>
/// <param name="Type">The item's type.</param>
/// <param name="Subject">The round's id, or for a void or a credit the bidder's.</param>
/// <param name="Time">When it happened.</param>
/// <param name="DataContentType">Always <c>application/json</c>.</param>
/// <param name="Data">The item.</param>
public sealed record WebhookEvent(
    [property: JsonPropertyName("specversion")] string SpecVersion,
    string Id,
    string Source,
    string Type,
    string Subject,
    DateTimeOffset Time,
    [property: JsonPropertyName("datacontenttype")] string DataContentType,
    FeedItem Data
)
{
    /// <summary>The media type of the body.</summary>
    public const string MediaType = "application/cloudevents+json";

    /// <summary>The media type of a body that is a list of these.</summary>
    public const string BatchMediaType = "application/cloudevents-batch+json";

    /// <summary>The event for an item of the named log.</summary>
    public static WebhookEvent Of(FeedItem item, string logName)
    {
        // Not the item's place in the feed: a restored database gives old places to new items, which receivers would
        // drop as repeats.
        var about = item.Bidder is null ? item.Round : $"{item.Round} {item.Bidder}";
        var fact = SHA256.HashData(
            Encoding.UTF8.GetBytes(FormattableString.Invariant($"{logName}\n{about}\n{item.Type}\n{item.At.UtcTicks}"))
        );
        return new(
            "1.0",
            $"evt_{Convert.ToHexStringLower(fact, 0, 16)}",
            $"/auction/{logName}",
            item.Type,
            item.Bidder ?? item.Round,
            item.At,
            "application/json",
            item
        );
    }
}
