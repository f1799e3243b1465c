using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Bills;

/// <summary>The body that reports deliveries.</summary>
/// <param name="Items">Up to 1,000.</param>
public sealed record DeliveryReport(IReadOnlyList<NewDelivery> Items)
{
    /// <summary>The most deliveries in one report.</summary>
    public const int MostItems = 1_000;
}

/// <summary>Units that were delivered under an award.</summary>
/// <param name="Id">Your name for it, unique among this bidder's deliveries. A repeat bills nothing more.</param>
/// <param name="Round">A settled round that is billed by delivery.</param>
/// <param name="Bidder">One of its winners.</param>
/// <param name="Quantity">How many units, on top of those reported before.</param>
public sealed record NewDelivery(string Id, string Round, string Bidder, Exact Quantity);

/// <summary>The reply to a report of deliveries.</summary>
/// <param name="Items">One for each delivery, in the report's order.</param>
public sealed record DeliveryAnswers(IReadOnlyList<DeliveryAnswer> Items);

/// <summary>What became of one delivery.</summary>
/// <param name="Id">The delivery's id.</param>
public sealed record DeliveryAnswer(string Id)
{
    /// <summary>What it billed, unless it was refused.</summary>
    public string? Amount { get; init; }

    /// <summary>Why it was refused, as a problem's <c>code</c>.</summary>
    public string? Code { get; init; }

    /// <summary>The same as a sentence.</summary>
    public string? Detail { get; init; }
}

/// <summary>The body that voids an award.</summary>
/// <param name="Reason">Why, which the bidder is told.</param>
public sealed record AwardVoid(string Reason);

/// <summary>The body that credits a bidder.</summary>
public sealed record NewCredit
{
    /// <summary>By how much the bill is lowered: above 0.</summary>
    public required Exact Amount { get; init; }

    /// <summary>The label for its money. With a round it must be that round's, and may be left out.</summary>
    public string? Currency { get; init; }

    /// <summary>Why, which the bidder is told.</summary>
    public required string Reason { get; init; }

    /// <summary>A round in which the bidder won something. The credit then takes that round's direction.</summary>
    public string? Round { get; init; }
}
