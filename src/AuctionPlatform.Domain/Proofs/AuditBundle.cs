using System.Text.Json.Serialization;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Proofs;

/// <summary>All that is needed to check a finished round with no server.</summary>
/// <param name="Format">Always <see cref="CurrentFormat"/>.</param>
/// <param name="Entries">The exact text of each entry.</param>
/// <param name="Checkpoint">The signed root of all the entries.</param>
/// <param name="Openings">The amounts behind the standing bids. A private copy has its bidder's alone.</param>
/// <param name="Payments">The payments behind the settlement's commitments. A private copy has its bidder's alone.</param>
/// <param name="Outcome">Null for a cancelled round.</param>
public sealed record AuditBundle(
    string Format,
    IReadOnlyList<string> Entries,
    string Checkpoint,
    IReadOnlyList<Opening> Openings,
    IReadOnlyList<PaymentOpening> Payments,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] Outcome? Outcome = null
)
{
    /// <summary>The name and version of the format.</summary>
    public const string CurrentFormat = "auction-audit/1";
}

/// <summary>The exact text and base64 salt that the bid at an index commits to.</summary>
public sealed record Opening(int Index, string Amount, string Salt);

/// <summary>The exact text and base64 salt that a bidder's award commits to.</summary>
public sealed record PaymentOpening(string Bidder, string Payment, string Salt);
