using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Proofs;

/// <summary>All that is needed to check a finished round with no server.</summary>
/// <param name="Format">The oldest format that has all of the entries: see <see cref="FormatOf(RoundState)"/>.</param>
/// <param name="Entries">The exact text of each entry.</param>
/// <param name="Checkpoint">The signed root of all the entries.</param>
/// <param name="Openings">The amounts behind the standing bids. A private copy has its bidder's alone.</param>
/// <param name="Payments">
/// The payments behind the settlement's commitments. A private copy has its bidder's alone.
/// </param>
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
    /// <summary>The format of a round that uses nothing newer than release 1.0.0.</summary>
    public const string CurrentFormat = "auction-audit/1";

    /// <summary>Every format that this release reads, oldest first.</summary>
    public static IReadOnlyList<string> Formats { get; } = [CurrentFormat, "auction-audit/2", "auction-audit/3"];

    /// <summary>After a rotation of the log's key, the notes that lead to the key that signed.</summary>
    public IReadOnlyList<string>? Handovers { get; init; }

    /// <summary>
    /// If trustees opened the round, what shows each void bid to be void. A private copy has its own alone.
    /// </summary>
    public IReadOnlyList<VoidEvidence>? VoidBids { get; init; }

    /// <summary>If trustees opened the round, the signatures of those who have confirmed it so far.</summary>
    public IReadOnlyList<Confirmation>? Confirmations { get; init; }

    /// <summary>The format of a round's bundle.</summary>
    public static string FormatOf(RoundState round) => Formats[round.Format - 1];

    /// <summary>The same, where it may carry handovers, which release 1.0.0 does not know.</summary>
    internal static string FormatOf(RoundState round, bool hasHandovers) =>
        Formats[Math.Max(round.Format, hasHandovers ? 2 : 1) - 1];
}

/// <summary>The exact text and base64 salt that the bid at an index commits to.</summary>
public sealed record Opening(int Index, string Amount, string Salt)
{
    /// <summary>In a round with trustees, the seed that gives the bid's envelope, in base64.</summary>
    public string? Seed { get; init; }
}

/// <summary>The exact text and base64 salt that a bidder's award commits to.</summary>
public sealed record PaymentOpening(string Bidder, string Payment, string Salt);
