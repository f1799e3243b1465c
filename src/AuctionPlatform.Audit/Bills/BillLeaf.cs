using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Audit;

/// <summary>What the ledger says of a bill.</summary>
/// <param name="Size">How many entries it then had.</param>
/// <param name="Hash">That of the last of them.</param>
/// <param name="At">When, at the earliest.</param>
internal sealed record BillLeaf(int Size, string Hash, DateTimeOffset At)
{
    /// <summary>True if the leaves before it are not at hand, so that its entries may be far older than it.</summary>
    public bool? IsOfLongStretch { get; init; }

    /// <summary>True if an earlier audit passed its entries.</summary>
    public bool? WasAudited { get; init; }

    /// <summary>The bidder whose bill a leaf is about, or null if it is about none.</summary>
    public static string? BidderOf(LedgerLeaf leaf) =>
        leaf.Type == LeafType.Account && leaf.Account!.StartsWith(BillEntry.NamePrefix, StringComparison.Ordinal)
            ? leaf.Account[BillEntry.NamePrefix.Length..]
            : null;

    /// <summary>The latest leaf of a bill and its place in the ledger, or null if the bill has none.</summary>
    /// <exception cref="VerificationException">The node does not prove one.</exception>
    public static async Task<(BillLeaf Leaf, long Index)?> ProveAsync(
        IBillSource source,
        VerifierKey key,
        string bidder
    )
    {
        var proof = await source.BillProofAsync(bidder).ConfigureAwait(false);
        if (proof.Refused)
        {
            return proof.Refusal.Code == ErrorCodes.BillNotFound.Name
                ? null
                : throw new VerificationException($"The node gives no proof of it. {proof.Refusal.Message}");
        }

        var leaf = EndingCheck.OpenLeaf(proof.Value, key);
        return BidderOf(leaf) == bidder
            ? (new(leaf.Size, leaf.Root ?? "", leaf.At), proof.Value.Index)
            : throw new VerificationException("The proof's leaf is not one of this bill.");
    }
}
