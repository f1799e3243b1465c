using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Audit;

/// <summary>A verified round that a series' log may open.</summary>
/// <param name="Series">The series' id.</param>
/// <param name="Digest">What it opened with. Null if only its id points to the series, as a caller's could before there were any.</param>
internal sealed record ScheduledRound(string Series, string? Digest)
{
    public static ScheduledRound? Of(FinishedLog log)
    {
        var opened = log.State.Opened;
        if (opened.Series is { } series)
        {
            return new(series, DigestOf(opened, log.Entries.OfType<BidPlaced>().Where(bid => bid.Origin is not null)));
        }

        return SeriesIds.SeriesOfOpening(opened.Round) is { } named ? new(named, Digest: null) : null;
    }

    /// <summary>What a round must have in common with its series: its first entry, and the copies that follow it.</summary>
    public static string DigestOf(Opened opened, IEnumerable<BidPlaced> copies) =>
        BillEntry.HashOf([.. copies.Prepend<Entry>(opened).SelectMany(EntryText.WriteUtf8)]);
}
