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

        var draw = new ProvenDraw(batch, Read<DrawEntry>(entryText), FiguresIn(proof));
        return ofBatch with { Type = LeafType.Settled, Round = draw.Entry.Round, At = batch.At, Draw = draw };
    }

    /// <exception cref="VerificationException">The verified bundle is not of the draw that was recorded.</exception>
    public static void Match(AuditBundle verified, ProvenDraw proven)
    {
        var (batch, draw, figures) = proven;
        var opened = (Opened)FinishedLog.ReadEntry(verified.Entries[0], "The first entry");
        var terms = opened.Terms;
        var isInPlace =
            opened.IsDraw()
            && (opened.Round, opened.At, opened.Series, opened.SeriesSize)
                == (draw.Round, batch.At, batch.Series, batch.SeriesSize);
        var hasGoods = draw.Goods?.SequenceEqual(terms.Goods) ?? true;
        var hasCandidates = draw.Candidates is not { } named || terms.Roster?.All(line => IsNamed(line, named)) == true;
        Checks.Require(
            isInPlace && hasGoods && hasCandidates,
            "Its time, goods or candidates are not those that the ledger recorded."
        );
        Checks.Require(
            (terms.Direction, terms.Decimals, CurrencyLabel.Normalize(terms.Currency), terms.Billing)
                == (batch.Direction, batch.Decimals, batch.Currency, batch.Billing),
            "Its direction, currency or billing is not the one that the ledger recorded."
        );
        Checks.Require(
            figures is null || HasWinners(verified.Outcome, terms, figures),
            "Its winners or payments are not those that the ledger recorded."
        );
    }

    private static DrawFigures? FiguresIn(DrawProof proof)
    {
        if (proof.Figures is null)
        {
            return null;
        }

        Checks.Require(
            Checks.Opens(proof.Commitment, proof.Figures, proof.Salt),
            "The proof's figures are not those that its draw commits to."
        );
        return Read<DrawFigures>(Encoding.UTF8.GetBytes(proof.Figures));
    }

    private static bool HasWinners(Outcome? outcome, RoundTerms terms, DrawFigures figures)
    {
        if (outcome is null || figures.Winners is null)
        {
            return outcome is null && figures.Winners is null;
        }

        var qualities = (terms.Roster ?? []).ToDictionary(line => line.Bidder, line => line.Quality);
        var awards = outcome.Awards.Where(award => award.Goods.Count > 0).ToList();
        return awards.Count == figures.Winners.Count && awards.Zip(figures.Winners, IsAlike).All(isAlike => isAlike);

        // A private copy lacks the payments of rivals.
        bool IsAlike(Award award, DrawWinner winner) =>
            (award.Bidder, award.Weight, award.Payment ?? winner.Payment)
                == (winner.Bidder, winner.Weight, winner.Payment)
            && qualities.GetValueOrDefault(award.Bidder) * award.Weight == winner.Forecast;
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
