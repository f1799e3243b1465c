using System.Text;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>Holds one draw against the ledger, where it shares a leaf with the rest of its batch.</summary>
internal static class DrawEnding
{
    /// <summary>The ending that the draw would have, had it a leaf of its own.</summary>
    /// <exception cref="VerificationException">The proof does not lead from the draw to the batch's leaf.</exception>
    public static LedgerLeaf Open(DrawProof proof, LedgerLeaf ofBatch)
    {
        var batchText = Encoding.UTF8.GetBytes(proof.Batch);
        var entryText = Encoding.UTF8.GetBytes(proof.Entry);
        var batch = Read<DrawBatch>(batchText);
        var isInLedger =
            ofBatch.Account == DrawBatch.NamePrefix + batch.Series && ofBatch.Root == BillEntry.HashOf(batchText);
        var leaf = MerkleProof.LeafHash(DrawLines.LeafOf(entryText, proof.Commitment));
        if (
            !isInLedger
            || !MerkleProof.ProvesInclusion(
                leaf,
                proof.Place,
                batch.Count,
                proof.Proof,
                StrictBase64.Decode(batch.Root)
            )
        )
        {
            throw new VerificationException("The proof does not lead from its draw to its leaf.");
        }

        var draw = Read<DrawEntry>(entryText);
        return ofBatch with { Type = LeafType.Settled, Round = draw.Round, At = batch.At, Draw = (batch, draw) };
    }

    /// <exception cref="VerificationException">The verified bundle is not of the draw that was recorded.</exception>
    public static void Match(AuditBundle verified, DrawBatch batch, DrawEntry draw)
    {
        var opened = (Opened)FinishedLog.ReadEntry(verified.Entries[0], "The first entry");
        var isInPlace =
            (opened.Round, opened.At, opened.Series, opened.SeriesSize)
            == (draw.Round, batch.At, batch.Series, batch.SeriesSize);
        var hasGoods = draw.Goods?.SequenceEqual(opened.Terms.Goods) ?? true;
        var hasCandidates =
            draw.Candidates is not { } named || (opened.Terms.Roster ?? []).All(line => IsNamed(line, named));
        if (!isInPlace || !hasGoods || !hasCandidates)
        {
            throw new VerificationException("Its time, goods or candidates are not those that the ledger recorded.");
        }
    }

    private static bool IsNamed(RosterLine line, IReadOnlyList<Candidate> candidates) =>
        candidates.Any(candidate =>
            candidate.Bidder == line.Bidder && (candidate.Quality ?? line.Quality) == line.Quality
        );

    private static T Read<T>(byte[] text)
    {
        try
        {
            return AuctionJson.Read<T>(text);
        }
        catch (InvalidAuctionException unreadable)
        {
            throw new VerificationException($"The proof's draw cannot be read. {unreadable.Message}", unreadable);
        }
    }
}
