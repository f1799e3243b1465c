using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Series;

/// <summary>The checks on a series that need no state. Each throws <see cref="InvalidAuctionException"/>.</summary>
internal static class SeriesValidation
{
    /// <summary>Checks what can be told of a draw without its series.</summary>
    public static void Check(NewDraw draw)
    {
        if (draw.Id is { } id)
        {
            Ids.Check(id, "The round's id");
        }

        CheckCount(draw.Goods?.Count ?? 0, SeriesLimits.GoodsOfDraw, "goods");
        if (draw.Candidates is { } candidates)
        {
            CheckCount(candidates.Count, SeriesLimits.Candidates, "candidates");
            RoundValidation.CheckBidders(candidates.Count, candidates.Select(one => one.Bidder), "candidates");
        }
    }

    /// <summary>Checks the id of a new series.</summary>
    public static void CheckId(string id)
    {
        Ids.Check(id, "The series' id");
        RoundValidation.Require(
            id.Length <= SeriesLimits.IdCharacters,
            $"The series' id may have {SeriesLimits.IdCharacters} characters, as those of its rounds begin with it."
        );
    }

    /// <summary>Checks all but what the schedule's expression and zone mean, which may differ by machine and year.</summary>
    internal static void Check(SeriesTerms entry)
    {
        var terms = entry.Terms;
        CheckId(entry.Series);
        RoundValidation.Require(
            terms is { OpensAt: null, ClosesAt: null },
            "A series takes neither opensAt nor closesAt: its schedule gives each round's times."
        );
        RoundValidation.Require(
            terms.Trustees is null,
            "A series takes no trustees: the node must open its standing bids for each round."
        );
        RoundValidation.Require(
            terms.Reoffers is null,
            "A series sells new goods each time, so it takes no 'reoffers'."
        );
        RoundValidation.Check(terms with { FirmDeadline = null }, BidSource.Bidders);
        RoundValidation.CheckStoredSize(terms);
        RoundValidation.Require(
            Auctioneer.Knows(terms.Mechanism, entry.MechanismVersion),
            $"This release does not know version {entry.MechanismVersion} of {terms.Mechanism}."
        );
        Check(entry.Schedule);
        if (entry is SeriesAmended amended)
        {
            Validation.CheckText(amended.Reason ?? "", "The reason");
            RoundValidation.CheckBidders(amended.VoidBids?.Count ?? 0, amended.VoidBids ?? [], "voidBids");
        }
    }

    private static void Check(Schedule schedule)
    {
        Validation.CheckText(schedule.Cron ?? "", "The schedule's cron");
        Validation.CheckText(schedule.Zone ?? "", "The schedule's zone");
        RoundValidation.Require(
            (schedule.Cron is null) == (schedule.OpenSeconds is null),
            "A schedule needs both cron, for when its rounds open, and openSeconds, for how long they take bids."
        );
        RoundValidation.Require(
            schedule.OpenSeconds is null or (> 0 and <= SeriesLimits.OpenSeconds),
            FormattableString.Invariant(
                $"openSeconds must be from 1 to {SeriesLimits.OpenSeconds:N0}, which is a year."
            )
        );
    }

    private static void CheckCount(int count, int limit, string things)
    {
        if (count > limit)
        {
            var message = FormattableString.Invariant(
                $"The draw has {count:N0} {things}, past the limit of {limit:N0}."
            );
            throw new InvalidAuctionException(message) { PastLimit = true };
        }
    }
}
