using System.Text.Json;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Series;

/// <summary>Which entries a series takes. The server's decision and the audit's check both end here.</summary>
internal static class SeriesRules
{
    /// <summary>The refusal for a series that does not exist, or that the caller may not see.</summary>
    public static Refusal Unknown(string id) => ErrorCodes.SeriesNotFound.Refuse($"There is no series '{id}'.");

    /// <summary>The first entry of a series.</summary>
    public static Result<SeriesCreated> Create(string id, NewSeries request, DateTimeOffset now)
    {
        var schedule = (request.Schedule ?? new()) with { Zone = request.Schedule?.Zone ?? Schedule.Utc };
        var entry = new SeriesCreated(
            id,
            0,
            now,
            request.ToTerms(),
            Auctioneer.CurrentVersion(request.Mechanism),
            schedule
        );
        return RefuseTerms(entry) is { } refusal ? refusal : entry;
    }

    /// <summary>The entry of an amendment, which <see cref="Refuse"/> has yet to judge.</summary>
    /// <exception cref="InvalidAuctionException">There is no such mechanism.</exception>
    public static Result<SeriesAmended> Amend(SeriesState series, SeriesAmendment request, DateTimeOffset at)
    {
        var terms = request.ApplyTo(series.Terms);
        if (request.Invite is not null && terms.Roster is null)
        {
            return ErrorCodes.NoRoster.Refuse(
                $"Series '{series.Id}' has no roster, so every bidder may already bid and nobody needs inviting."
            );
        }

        var schedule = request.Schedule is { } given
            ? given with
            {
                Zone = given.Zone ?? series.Schedule.Zone,
            }
            : series.Schedule;
        var version =
            terms.Mechanism == series.Terms.Mechanism
                ? series.TermsEntry.MechanismVersion
                : Auctioneer.CurrentVersion(terms.Mechanism);
        return new SeriesAmended(series.Id, series.Size, at, terms, version, schedule)
        {
            Reason = request.Reason,
            VoidBids = request.VoidBids,
        };
    }

    /// <summary>Whether two entries give the same terms and schedule.</summary>
    public static bool HaveSameTerms(SeriesTerms one, SeriesTerms other) =>
        one.Schedule == other.Schedule
        && JsonSerializer.Serialize(one.Terms, AuctionJson.Options)
            == JsonSerializer.Serialize(other.Terms, AuctionJson.Options);

    /// <summary>Whether the series is already as an operator's entry would leave it.</summary>
    public static bool ChangesNothing(SeriesState series, SeriesEntry entry) =>
        entry switch
        {
            SeriesPaused => series.Status == SeriesStatus.Paused,
            SeriesResumed => series.Status == SeriesStatus.Active,
            SeriesEnded => series.Status == SeriesStatus.Ended,
            SeriesAmended amended => series.Status != SeriesStatus.Ended
                && HaveSameTerms(series.TermsEntry, amended)
                && (amended.VoidBids ?? []).All(bidder => series.StandingBidOf(bidder) is null),
            _ => false,
        };

    /// <summary>
    /// Whether new terms void every standing bid. The seller has seen the bids, so it must not set the reserve just
    /// under them; nor may it show them to more people than their bidders agreed to.
    /// </summary>
    public static bool VoidsAllBids(RoundTerms before, RoundTerms after)
    {
        var isAgainstBidders =
            before.Direction == Direction.Sale
                ? after.Reserve > (before.Reserve ?? Exact.Zero)
                : after.Reserve < before.Reserve;
        return isAgainstBidders || after.Disclosure > before.Disclosure;
    }

    /// <summary>The precondition of a bid or withdrawal: nothing that bears on it came after the entry at an index.</summary>
    public static Refusal? RefuseIfChanged(SeriesState series, string bidder, int seen)
    {
        var latest = Math.Max(series.SeatOf(bidder)?.Latest ?? 0, series.VoidedAt);
        return latest > seen
            ? ErrorCodes.BidChanged.Refuse(
                $"Your bid in series '{series.Id}', or its terms, changed at entry {latest}, which this request had not seen. Nothing was stored."
            )
            : null;
    }

    /// <summary>The refusal for a bidder that asks about a bid that it does not have.</summary>
    public static Refusal NoStandingBid(string series, SeriesSeat? seat)
    {
        var why = seat is { IsVoided: true } ? ": an amendment voided it" : "";
        return ErrorCodes.BidNotFound.Refuse($"You have no standing bid in series '{series}'{why}.");
    }

    /// <summary>Why it makes no round now, or null if it does.</summary>
    public static Refusal? RefuseRound(SeriesState series) =>
        series.Status switch
        {
            SeriesStatus.Paused => ErrorCodes.SeriesPaused.Refuse($"Series '{series.Id}' is paused."),
            SeriesStatus.Ended => HasEnded(series),
            _ => null,
        };

    /// <summary>Why an entry cannot come next, or null if it can.</summary>
    public static Refusal? Refuse(SeriesState series, SeriesEntry entry)
    {
        if (entry.Series != series.Id || entry.Index != series.Size || entry.At < series.LastAt)
        {
            return Refusal.BadInput("It belongs in another place, or is dated before the entry before it.");
        }

        if (series.Status == SeriesStatus.Ended)
        {
            return HasEnded(series);
        }

        return entry switch
        {
            SeriesBid bid => RefuseBid(series, bid),
            SeriesWithdrawal { Bidder: var bidder } => series.StandingBidOf(bidder) is null
                ? NoStandingBid(series.Id, series.SeatOf(bidder))
                : null,
            SeriesAmended amended => RefuseAmendment(series, amended),
            SeriesOpened opened => RefuseRound(series) ?? RefuseOpening(series, opened),
            SeriesSkipped skipped => RefuseRound(series) ?? RefuseSkip(series, skipped),
            SeriesCreated => Refusal.BadInput("The series already exists."),
            _ => ChangesNothing(series, entry) ? Refusal.BadInput("It changes nothing.") : null,
        };
    }

    internal static Refusal? RefuseTerms(SeriesTerms entry) => Refusing(() => SeriesValidation.Check(entry));

    private static Refusal HasEnded(SeriesState series) =>
        ErrorCodes.SeriesEnded.Refuse($"Series '{series.Id}' has ended.");

    private static int MostBids(RoundTerms terms) =>
        terms.Mechanism == Auctioneer.CapacityMechanism ? Limits.BiddersByCapacity : SeriesLimits.StandingBids;

    private static Refusal? RefuseBid(SeriesState series, SeriesBid bid)
    {
        if (!Ids.IsValid(bid.Bidder) || !series.Admits(bid.Bidder))
        {
            return Unknown(series.Id);
        }

        if (!Commitment.IsWellFormed(bid.Commitment))
        {
            return Refusal.BadInput("Its commitment is not 32 bytes in base64.");
        }

        var most = MostBids(series.Terms);
        if (series.BidCount >= most && series.StandingBidOf(bid.Bidder) is null)
        {
            return ErrorCodes.RoundFull.Refuse(
                FormattableString.Invariant($"Series '{series.Id}' has reached the limit of {most:N0} standing bids.")
            );
        }

        return RoundRules.RefuseCapacity(series.Terms, bid.Bidder, bid.Capacity)
            ?? RefuseBudget(series.Terms, bid.Budget);
    }

    private static Refusal? RefuseBudget(RoundTerms terms, Budget? budget)
    {
        if (budget is null)
        {
            return null;
        }

        if (terms is not { Billing: BillingBasis.Delivery, Direction: Direction.Sale })
        {
            return Refusal.BadInput(
                "A budget is for the draws of a sale that is billed by delivery, and this series is not one. "
                    + "Under the mechanism capacity, limit your risk with a capacity."
            );
        }

        return Refusing(() =>
        {
            Validation.CheckNumber(budget.Amount, "The budget");
            RoundValidation.Require(
                budget.Amount.Sign > 0,
                "The budget must be above 0. To sit out, withdraw your bid."
            );
            RoundValidation.Require(
                Exact.Parse(Auctioneer.Charge(terms, budget.Amount)) == budget.Amount,
                $"The budget may have {terms.Decimals} decimal places, as a bill has."
            );
        });
    }

    private static Refusal? RefuseAmendment(SeriesState series, SeriesAmended amended)
    {
        if (MoneyOf(amended.Terms) != MoneyOf(series.Terms))
        {
            return Refusal.BadInput("The direction, currency, unit and billing of a series never change.");
        }

        if (amended.Schedule.Zone != series.Schedule.Zone)
        {
            return Refusal.BadInput(
                $"The zone of series '{series.Id}' stays {series.Schedule.Zone}, as its budgets go by that."
            );
        }

        if (series.BidCount > MostBids(amended.Terms))
        {
            return ErrorCodes.PastLimit.Refuse($"More bids stand than the mechanism {amended.Terms.Mechanism} takes.");
        }

        return RefuseTerms(amended);

        static (Direction, string?, int, string?, BillingBasis?) MoneyOf(RoundTerms terms) =>
            (terms.Direction, terms.Currency, terms.Decimals, terms.Unit, terms.Billing);
    }

    // Whether a time is on the schedule is no rule of the log, as a zone's rules change by law.
    private static Refusal? RefuseOpening(SeriesState series, SeriesOpened opened)
    {
        var isNew =
            opened.OpensAt > series.ScheduledAfter && opened.Round == SeriesIds.OfOpening(series.Id, opened.OpensAt);
        var isOpen = opened.OpensAt <= opened.At && opened.At < series.Schedule.DeadlineOf(opened.OpensAt);
        return isNew && isOpen
            ? null
            : Refusal.BadInput("It repeats an opening, or is not within that opening's time.");
    }

    private static Refusal? RefuseSkip(SeriesState series, SeriesSkipped skipped)
    {
        var isNew = skipped.First > series.ScheduledAfter && skipped.Last >= skipped.First && skipped.Count > 0;
        var isOver = skipped.Last <= skipped.At && series.Schedule.DeadlineOf(skipped.Last) <= skipped.At;
        return isNew && isOver
            ? null
            : Refusal.BadInput("It skips an opening that was dealt with, or could still be made.");
    }

    private static Refusal? Refusing(Action check)
    {
        try
        {
            check();
            return null;
        }
        catch (InvalidAuctionException invalid)
        {
            return Refusal.Of(invalid);
        }
    }
}
