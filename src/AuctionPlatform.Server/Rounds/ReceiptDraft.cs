using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Server.Rounds;

/// <summary>All that a receipt needs of its round, so that any thread can sign it.</summary>
internal sealed record ReceiptDraft(
    string Round,
    string Bidder,
    int Index,
    byte[] Entry,
    byte[] Root,
    string[] Proof,
    BidSecret? Secret
)
{
    /// <summary>Ed25519 is deterministic, so every copy of a receipt is the same.</summary>
    public Receipt Sign(LogSigner signer) =>
        new(
            Round,
            Bidder,
            Index,
            Encoding.UTF8.GetString(Entry),
            signer.Sign(Round, Index + 1, Root),
            Proof,
            Secret?.Amount,
            Secret is null ? null : Convert.ToBase64String(Secret.Salt)
        );
}
