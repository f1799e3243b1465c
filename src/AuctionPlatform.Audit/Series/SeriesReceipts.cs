using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>The receipt of a standing bid, whose <c>round</c> is <c>series/ID</c>.</summary>
internal static class SeriesReceipts
{
    public static bool IsOfSeries(Receipt receipt) =>
        receipt.Round.StartsWith(SeriesEntry.NamePrefix, StringComparison.Ordinal);

    /// <summary>Its entry as a round would have it, so that the same checks apply.</summary>
    public static Entry EntryOf(Receipt receipt)
    {
        SeriesEntry entry;
        try
        {
            entry = SeriesEntry.Read(Encoding.UTF8.GetBytes(receipt.Entry));
        }
        catch (InvalidAuctionException error)
        {
            throw new VerificationException($"The receipt's entry cannot be read. {error.Message}", error);
        }

        var name = SeriesEntry.NamePrefix + entry.Series;
        return entry switch
        {
            SeriesBid bid => new BidPlaced(name, bid.Index, bid.At, bid.Bidder, bid.Commitment)
            {
                Capacity = bid.Capacity,
            },
            SeriesWithdrawal withdrawal => new Withdrawn(name, entry.Index, entry.At, withdrawal.Bidder),
            _ => throw new VerificationException("The receipt's entry is no bid or withdrawal."),
        };
    }

    /// <summary>Checks that a round of the series began with what the receipt left standing.</summary>
    /// <returns>A sentence that says what was proved.</returns>
    public static string Match(Receipt receipt, Entry entry, FinishedLog log, string what)
    {
        var opened = log.State.Opened;
        if (SeriesEntry.NamePrefix + opened.Series != receipt.Round)
        {
            throw new VerificationException(
                $"The receipt is for {receipt.Round}, and round '{opened.Round}' is not one of that."
            );
        }

        if (receipt.Index >= opened.SeriesSize || entry.At > opened.At)
        {
            throw new VerificationException(
                $"The receipt's {what} came after round '{opened.Round}' opened. Give an earlier receipt."
            );
        }

        var own = log.Entries.Where(other => FinishedLog.BidderOf(other) == receipt.Bidder).ToList();
        if (own is not [BidPlaced { Origin: not null } copy, .. var later])
        {
            return entry is Withdrawn
                ? $"Receipt: the round has no copy of a bid that the {what} took back."
                : throw new VerificationException(
                    $"The round lacks the receipt's {what}. That is right only if the bid was since withdrawn or voided, "
                        + "or if this is a draw and the bidder was no candidate, or had spent its budget."
                );
        }

        if (
            entry is not BidPlaced bid
            || (copy.Origin, copy.Commitment, copy.Capacity) != (bid.Index, bid.Commitment, bid.Capacity)
        )
        {
            throw new VerificationException(
                $"The round has entry {copy.Origin} of the series for '{receipt.Bidder}', and not the receipt's {what}. "
                    + "Either this receipt is not the one that then stood, or the node used another bid."
            );
        }

        if (later is [] && log.State.HasVoidedBid(receipt.Bidder))
        {
            return $"Receipt: the round opened with the standing {what} of its series. A later amendment voided that copy, so it did not stand.";
        }

        return later is []
            ? $"Receipt: the round has the standing {what} of its series, and no later entry for that bidder."
            : throw new VerificationException(
                $"The round has a later entry for '{receipt.Bidder}', entry {later[0].Index} ({later[0].Type}). "
                    + "Either the bidder changed its bid for this round, and has a receipt for that, or someone else did."
            );
    }
}
