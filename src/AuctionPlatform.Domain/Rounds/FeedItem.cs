using System.Text.Json.Serialization;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>News of a round. It holds no amount or payment, so everyone who may see the round may see it.</summary>
/// <param name="Id">Its place in the feed. Later items have higher ids, with gaps.</param>
/// <param name="Type">
/// <c>round.created</c>, <c>round.amended</c>, <c>round.settled</c> or <c>round.cancelled</c>.
/// </param>
/// <param name="Round">The round's id.</param>
/// <param name="At">When it happened.</param>
/// <param name="Title">The round's title.</param>
public sealed record FeedItem(
    [property: JsonNumberHandling(JsonNumberHandling.WriteAsString | JsonNumberHandling.AllowReadingFromString)]
        long Id,
    string Type,
    string Round,
    DateTimeOffset At,
    string? Title = null
)
{
    /// <summary>The type of a void. Only a webhook that names it gets one.</summary>
    public const string AwardVoided = "award.voided";

    /// <summary>The same for a credit. Its <see cref="Round"/> is empty if it is for none.</summary>
    public const string BidderCredited = "bidder.credited";

    /// <summary>For a void or a credit, whose bill it is on.</summary>
    public string? Bidder { get; init; }
}
