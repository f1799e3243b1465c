using System.Text.Json.Serialization;

namespace AuctionPlatform.Domain.Webhooks;

/// <summary>A webhook's place in the feed, and what holds it up.</summary>
/// <param name="State">Whether the receiver is taking deliveries.</param>
/// <param name="Position">Every feed item up to this id is delivered, or was not asked for.</param>
/// <param name="Failures">How often the next item has failed.</param>
/// <param name="LastDeliveredAt">When the receiver last accepted an item.</param>
/// <param name="LastError">Why the next item last failed.</param>
/// <param name="NextAttemptAt">When the next item is tried again.</param>
public sealed record Delivery(
    DeliveryState State,
    [property: JsonNumberHandling(JsonNumberHandling.WriteAsString | JsonNumberHandling.AllowReadingFromString)]
        long Position,
    int Failures = 0,
    DateTimeOffset? LastDeliveredAt = null,
    string? LastError = null,
    DateTimeOffset? NextAttemptAt = null
);

/// <summary>Whether a receiver is taking deliveries.</summary>
public enum DeliveryState
{
    /// <summary>No attempt has failed since the last success.</summary>
    Active,

    /// <summary>An item has failed. It is tried again, and later items wait for it.</summary>
    Retrying,

    /// <summary>The receiver answered 410 Gone, and is sent nothing more.</summary>
    Disabled,
}
