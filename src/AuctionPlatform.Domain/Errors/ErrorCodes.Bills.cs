namespace AuctionPlatform.Domain;

public static partial class ErrorCodes
{
    /// <summary><c>award_not_found</c></summary>
    public static ErrorCode AwardNotFound { get; } =
        new(RefusalKind.NotFound, "award_not_found", "The bidder won nothing in the round.");

    /// <summary><c>bill_not_found</c></summary>
    public static ErrorCode BillNotFound { get; } =
        new(RefusalKind.NotFound, "bill_not_found", "The bidder has had no delivery, void or credit.");

    /// <summary><c>award_voided</c></summary>
    public static ErrorCode AwardVoided { get; } =
        new(RefusalKind.WrongState, "award_voided", "The award was voided, and takes no more deliveries.");

    /// <summary><c>bill_damaged</c></summary>
    public static ErrorCode BillDamaged { get; } =
        new(RefusalKind.WrongState, "bill_damaged", "The stored log of the bidder's bill was changed.");

    /// <summary><c>not_billed_by_delivery</c></summary>
    public static ErrorCode NotBilledByDelivery { get; } =
        new(RefusalKind.AgainstRule, "not_billed_by_delivery", "The round is billed by award.");

    /// <summary><c>goods_still_sold</c></summary>
    public static ErrorCode GoodsStillSold { get; } =
        new(
            RefusalKind.AgainstRule,
            "goods_still_sold",
            "A good that is offered again belongs to an award that stands."
        );
}
