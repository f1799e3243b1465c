using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using static AuctionPlatform.Audit.Checks;

namespace AuctionPlatform.Audit;

/// <summary>Holds a round's final log against what the server signed for one bidder along the way.</summary>
internal static class ReceiptCheck
{
    /// <returns>A sentence that says what was proved.</returns>
    public static string Run(Receipt receipt, VerifierKey key, FinishedLog log, MerkleTree tree)
    {
        var (checkpoint, entry) = CheckAlone(receipt, key);
        var what = $"{Noun(receipt, entry)} by '{receipt.Bidder}' at entry {receipt.Index}";
        if (SeriesReceipts.IsOfSeries(receipt))
        {
            return SeriesReceipts.Match(receipt, entry, log, what);
        }

        Require(
            receipt.Round == log.State.Id,
            $"The receipt is for round '{receipt.Round}', but the bundle is for '{log.State.Id}'."
        );
        Require(
            tree.Holds(receipt.Index, Encoding.UTF8.GetBytes(receipt.Entry)),
            $"The log lacks the receipt's {what}: it was dropped, moved or changed after it was acknowledged."
        );
        Require(
            checkpoint.Root.Span.SequenceEqual(tree.RootAt(checkpoint.Size)),
            "The log does not extend the receipt: "
                + $"an entry before entry {receipt.Index} was changed after it was signed."
        );
        var entriesSince = log.Entries.Skip(checkpoint.Size);
        if (entriesSince.FirstOrDefault(other => FinishedLog.BidderOf(other) == receipt.Bidder) is { } later)
        {
            throw new VerificationException(
                $"The log has a later entry for '{receipt.Bidder}', entry {later.Index} ({later.Type}). "
                    + "Either this receipt is not the latest, or someone else made that entry."
            );
        }

        if (entry is BidPlaced && log.State.HasVoidedBid(receipt.Bidder))
        {
            return $"Receipt: the log extends the {what}. A later amendment voided that bid, so it did not stand.";
        }

        return $"Receipt: the log extends the {what}, and has no later entry for that bidder.";
    }

    public static string Noun(Receipt receipt, Entry entry)
    {
        if (entry is not BidPlaced)
        {
            return "withdrawal";
        }

        return receipt.Amount is null ? "sealed bid" : $"bid of {receipt.Amount}";
    }

    public static (Checkpoint Checkpoint, Entry Entry) CheckAlone(Receipt receipt, VerifierKey key)
    {
        var checkpoint = Open(receipt, key);
        Require(
            checkpoint.Round == receipt.Round,
            $"The receipt names round '{receipt.Round}', but its checkpoint is for '{checkpoint.Round}'."
        );
        Require(
            checkpoint.Size - 1 == receipt.Index,
            $"The receipt's index is {receipt.Index}, but its checkpoint has size {checkpoint.Size}."
        );
        var leaf = MerkleProof.LeafHash(Encoding.UTF8.GetBytes(receipt.Entry));
        Require(
            MerkleProof.ProvesInclusion(leaf, receipt.Index, checkpoint.Size, receipt.Proof, checkpoint.Root.Span),
            "The receipt's proof does not lead from its entry to its checkpoint's root."
        );

        var entry = SeriesReceipts.IsOfSeries(receipt)
            ? SeriesReceipts.EntryOf(receipt)
            : FinishedLog.ReadEntry(receipt.Entry, "The receipt's entry");
        Require(
            FinishedLog.BidderOf(entry) == receipt.Bidder,
            $"The receipt's entry is no bid or withdrawal of its bidder '{receipt.Bidder}'."
        );
        Require(
            entry.Round == receipt.Round && entry.Index == receipt.Index,
            $"The receipt's entry carries index {entry.Index} of round '{entry.Round}'."
        );
        if (entry is BidPlaced bid && receipt is { Amount: { } amount, Salt: { } salt })
        {
            Openings.Open(bid.Commitment, amount, salt, "The receipt's opening");
        }
        else
        {
            // A key that is newer than a bid gets its receipt without the opening.
            Require(
                receipt is { Amount: null, Salt: null },
                "The receipt of a bid has an amount and a salt or neither, and that of a withdrawal has neither."
            );
        }

        return (checkpoint, entry);
    }

    private static Checkpoint Open(Receipt receipt, VerifierKey key)
    {
        try
        {
            return key.Open(receipt.Checkpoint);
        }
        catch (VerificationException error)
        {
            throw new VerificationException($"The receipt is not authentic. {error.Message}", error);
        }
    }
}
