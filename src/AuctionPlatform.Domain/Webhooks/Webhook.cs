namespace AuctionPlatform.Domain.Webhooks;

/// <summary>A request to have the feed pushed, from now on.</summary>
/// <param name="Url">Where to post each item, over http or https.</param>
/// <param name="Types">
/// Only these of <c>round.created</c>, <c>round.amended</c>, <c>round.settled</c> and <c>round.cancelled</c>.
/// With none, all of those. <c>award.voided</c> and <c>bidder.credited</c> are sent only if they are named.
/// </param>
public sealed record NewWebhook(string Url, IReadOnlyList<string>? Types = null)
{
    /// <summary>If given, each delivery is a list of up to so many events: at most 1,000.</summary>
    public int? Batch { get; init; }
}

/// <summary>A registered receiver of the feed.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Url">Where each item is posted.</param>
/// <param name="Types">The types of item that it gets.</param>
/// <param name="CreatedAt">When it was registered.</param>
/// <param name="Delivery">How far its deliveries have come.</param>
/// <param name="Secret">
/// The Standard Webhooks key that signs its deliveries. Only in the reply that registers it.
/// </param>
public sealed record WebhookView(
    string Id,
    string Url,
    IReadOnlyList<string> Types,
    DateTimeOffset CreatedAt,
    Delivery Delivery,
    string? Secret = null
)
{
    /// <summary>The most events in one delivery, if it gets them as lists.</summary>
    public int? Batch { get; init; }
}
