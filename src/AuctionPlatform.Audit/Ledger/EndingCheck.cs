using System.Text;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>Holds a round against its leaves in the ledger.</summary>
public static class EndingCheck
{
    /// <summary>Checks that a proof puts a round's ending in the ledger, and returns that leaf.</summary>
    /// <param name="proof">What <c>GET /v1/rounds/{id}/proof</c> gave.</param>
    /// <param name="key">Any key that the log has had, from a source that you trust.</param>
    /// <param name="round">The round that it must be for.</param>
    /// <exception cref="VerificationException">It does not.</exception>
    public static LedgerLeaf OpenProof(LedgerProof proof, VerifierKey key, string round)
    {
        var leaf = proof.Draw is { } draw ? DrawEnding.Open(draw, OpenLeaf(proof, key)) : OpenLeaf(proof, key);
        return leaf.IsEnding && leaf.Round == round
            ? leaf
            : throw new VerificationException($"The proof's leaf is not the ending of round '{round}'.");
    }

    /// <summary>The leaf that a proof puts in the ledger.</summary>
    internal static LedgerLeaf OpenLeaf(LedgerProof proof, VerifierKey key)
    {
        var checkpoint = LogKeys.Follow(key, proof.Handovers).Current.OpenLedger(proof.Checkpoint);
        var hash = MerkleProof.LeafHash(Encoding.UTF8.GetBytes(proof.Entry));
        if (!MerkleProof.ProvesInclusion(hash, proof.Index, checkpoint.Size, proof.Proof, checkpoint.Root.Span))
        {
            throw new VerificationException("The proof does not lead from its leaf to its checkpoint's root.");
        }

        try
        {
            return LedgerLeaf.Read(proof.Entry);
        }
        catch (InvalidAuctionException unreadable)
        {
            throw new VerificationException($"The proof's leaf cannot be read. {unreadable.Message}", unreadable);
        }
    }

    /// <summary>Checks that a bundle which has been verified is the log that an ending records.</summary>
    /// <exception cref="VerificationException">It is another.</exception>
    public static void Match(AuditBundle verified, LedgerLeaf ending)
    {
        if (ending.Draw is { } draw)
        {
            DrawEnding.Match(verified, draw);
            return;
        }

        var signed = LedgerCheckpoint.ParseBody(Statements.BodyOf(verified.Checkpoint));
        if (signed.Size != ending.Size || Convert.ToBase64String(signed.Root.Span) != ending.Root)
        {
            throw new VerificationException(
                $"Its log of {signed.Size} entries is not the one of {ending.Size} that the ledger recorded at its end."
            );
        }

        var last = FinishedLog.ReadEntry(verified.Entries[^1], "The last entry");
        var type = last is Settled ? LeafType.Settled : LeafType.Cancelled;
        if ((last.Round, type, last.At) != (ending.Round, ending.Type, ending.At))
        {
            throw new VerificationException("Its leaf in the ledger misstates its id, its ending or the time of it.");
        }
    }

    /// <summary>Checks a verified bundle against the leaf of its opening, and returns its terms.</summary>
    internal static RoundTerms MatchOpening(AuditBundle verified, string? openedRoot)
    {
        var text = verified.Entries[0];
        var opened = (Opened)FinishedLog.ReadEntry(text, "The first entry");
        if (openedRoot is null)
        {
            return opened.BidsFrom == BidSource.Operator
                ? opened.Terms
                : throw new VerificationException("It took bids, but the ledger has no leaf for its opening.");
        }

        return openedRoot == Convert.ToBase64String(MerkleProof.LeafHash(Encoding.UTF8.GetBytes(text)))
            ? opened.Terms
            : throw new VerificationException("Its terms are not those that the ledger recorded when it opened.");
    }
}
