using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>An entry that cannot stand where it does. The message names the entry and the rule.</summary>
public sealed class IllegalHistoryException(string message) : Exception(message);

/// <summary>Which entry may follow which.</summary>
internal static class LegalHistory
{
    private const string TooLate = "its time is not before closesAt";
    private const string NotApproved = "not every trustee has approved the terms";

    public static Opened CheckFirst(Entry first)
    {
        if (first is not Opened { Index: 0 } opened)
        {
            throw new IllegalHistoryException(
                $"Entry 0 must be 'opened' with index 0, but it is '{first.Type}' with index {first.Index}."
            );
        }

        var objection = ObjectionToOpening(opened)
            ?? TrusteeHistory.ObjectionToTerms(opened.Terms)
            ?? ObjectionToAuthor(opened);
        return objection is null ? opened : throw Illegal(0, first, objection);
    }

    public static void CheckNext(RoundState round, Entry entry)
    {
        var objection = ObjectionToPlace(round, entry) ?? ObjectionToContent(round, entry) ?? ObjectionToAuthor(entry);
        if (objection is not null)
        {
            throw Illegal(round.Size, entry, objection);
        }
    }

    private static string? ObjectionToOpening(Opened opened)
    {
        var objection = Objection(() =>
        {
            Ids.Check(opened.Round, "The round's id");
            RoundValidation.Check(opened);
        });
        if (objection is null && !Auctioneer.Knows(opened.Terms.Mechanism, opened.MechanismVersion))
        {
            return $"this release does not know version {opened.MechanismVersion} of {opened.Terms.Mechanism}";
        }

        return objection;
    }

    private static string? ObjectionToAuthor(Entry entry) =>
        entry switch
        {
            { By: null } => null,
            not (Opened or Proposed or Amended or Closed or Cancelled) => "no operator causes it, so it has no 'by'",
            _ => Ids.IsValid(entry.By) ? null : "its 'by' is not a valid id",
        };

    private static string? ObjectionToPlace(RoundState round, Entry entry)
    {
        if (entry.Round != round.Id)
        {
            return $"it belongs to round '{entry.Round}', not '{round.Id}'";
        }

        if (entry.Index != round.Size)
        {
            return $"it carries index {entry.Index}";
        }

        if (entry.At < round.Last.At)
        {
            return "its time is before that of the entry before it";
        }

        if (TrusteeHistory.Governs(round))
        {
            return TrusteeHistory.ObjectionToPlace(round, entry);
        }

        return entry switch
        {
            Unsealed => "only the close of a round with trustees is followed by it",
            Opened => "the round has already opened",
            Partitioned => round.Last is Closed ? null : "a partition must directly follow the close",
            Settled => round.Last is Partitioned ? null : "a settlement must directly follow the partition",
            _ => round.Phase switch
            {
                RoundStatus.Open => null,
                RoundStatus.Cancelled => "it comes after the round was cancelled",
                _ => "it comes after the round closed",
            },
        };
    }

    private static string? ObjectionToContent(RoundState round, Entry entry) =>
        entry switch
        {
            BidPlaced bid => ObjectionToTurn(round, bid.Bidder, bid.At)
                ?? ObjectionToBid(round, bid)
                ?? ObjectionToOrigin(round, bid),
            Withdrawn withdrawn => ObjectionToWithdrawal(round, withdrawn),
            Amended amended => ObjectionToAmendment(round, amended),
            Approved approved => ApprovalRules.ObjectionTo(round, approved),
            Proposed proposed => ApprovalRules.ObjectionTo(round, proposed),
            Closed closed => ObjectionToClose(round, closed),
            Unsealed unsealed => TrusteeHistory.ObjectionToUnsealing(round, unsealed),
            Cancelled cancelled when TrusteeHistory.Governs(round) => TrusteeHistory.ObjectionToCancellation(
                round,
                cancelled
            ),
            Cancelled cancelled => ObjectionToCancellation(round, cancelled),
            Partitioned partitioned => ObjectionToPartition(round, partitioned),
            Settled settled => ObjectionToAwards(round, settled.Awards),
            _ => throw new InvalidOperationException($"No rule is written for an entry of type '{entry.Type}'."),
        };

    private static string? ObjectionToTurn(RoundState round, string bidder, DateTimeOffset at)
    {
        if (!Ids.IsValid(bidder))
        {
            return "its bidder is not a valid id";
        }

        if (round.IsBeforeOpening(at))
        {
            return "its time is before opensAt";
        }

        if (round.IsPastDeadline(at))
        {
            return TooLate;
        }

        if (round.AwaitsApproval)
        {
            return NotApproved;
        }

        if (!round.Admits(bidder))
        {
            return $"bidder '{bidder}' is not on the roster";
        }

        if (round.EntriesBy(bidder) >= Limits.EntriesPerBidder)
        {
            return $"bidder '{bidder}' is past its limit of entries";
        }

        return round.HasRoomFor(bidder) ? null : "the round is past its limit of bidders";
    }

    private static string? ObjectionToWithdrawal(RoundState round, Withdrawn withdrawn)
    {
        if (ObjectionToTurn(round, withdrawn.Bidder, withdrawn.At) is { } objection)
        {
            return objection;
        }

        var stands = round.StandingBidOf(withdrawn.Bidder) is not null;
        return withdrawn.NoBid switch
        {
            null => stands ? null : $"bidder '{withdrawn.Bidder}' has no standing bid",
            true => stands ? $"it says that bidder '{withdrawn.Bidder}' has no bid, but one stands" : null,
            false => "its 'noBid' can only be true",
        };
    }

    private static string? ObjectionToAmendment(RoundState round, Amended amended)
    {
        if (round.IsPastDeadline(amended.At))
        {
            return TooLate;
        }

        return round.Approvals is { } approvals
            ? ApprovalRules.ObjectionTo(approvals, amended)
            : AmendmentRules.Refuse(round, amended)?.Message.TrimEnd('.');
    }

    private static string? ObjectionToClose(RoundState round, Closed closed)
    {
        if (round.AwaitsApproval)
        {
            return NotApproved;
        }

        if (round.HasTooFewBids)
        {
            return $"only {round.BidCount} bids stand, fewer than minBids";
        }

        if (closed.Reason == Closed.AtDeadline && !round.IsPastDeadline(closed.At))
        {
            return "it claims a deadline that had not passed";
        }

        return round.IsHeldOpen(closed.At) ? "the deadline is firm, and had not passed" : null;
    }

    private static string? ObjectionToCancellation(RoundState round, Cancelled cancelled)
    {
        var hadToClose = round.IsPastDeadline(cancelled.At) && !round.HasTooFewBids && !round.AwaitsApproval;
        return hadToClose ? "the deadline had passed with enough bids, so the round had to close" : null;
    }

    private static string? ObjectionToPartition(RoundState round, Partitioned partitioned)
    {
        // Under capacity the number of winners follows from the ranking, which only the next entry gives.
        var bundles = partitioned.Bundles.Count;
        var most = round.Terms.BundlesFor(round.BidCount);
        var isPossible = round.Terms.Mechanism == Auctioneer.CapacityMechanism ? bundles <= most : bundles == most;
        return isPossible ? null : $"it has {bundles} bundles for {round.BidCount} standing bids";
    }

    private static string? ObjectionToBid(RoundState round, BidPlaced bid)
    {
        if (!Commitment.IsWellFormed(bid.Commitment))
        {
            return "its commitment is not 32 bytes in base64";
        }

        if (TrusteeHistory.ObjectionToEnvelope(round, bid) is { } objection)
        {
            return objection;
        }

        if (RoundRules.RefuseCapacity(round.Terms, bid.Bidder, bid.Capacity) is { } badCapacity)
        {
            return badCapacity.Message.TrimEnd('.');
        }

        if (round.Opened.BidsFrom == BidSource.Bidders)
        {
            return bid is { Quality: null, Weights: null, Bonus: null }
                ? null
                : "only the bids of an instant round carry a quality or weights, or a bonus";
        }

        return round.EntriesBy(bid.Bidder) > 0
            ? $"bidder '{bid.Bidder}' bids twice in an instant round"
            : ObjectionToProfile(round, round.ProfileOf(bid));
    }

    private static string? ObjectionToOrigin(RoundState round, BidPlaced bid)
    {
        if (bid.Origin is not { } origin)
        {
            return round.Opened.IsDraw() ? "a draw has only copies of standing bids" : null;
        }

        if (bid is not { Quality: null, Weights: null, Bonus: null })
        {
            return "the copy of a standing bid has no quality, weights or bonus of its own";
        }

        var earlier = round.Last is Opened ? 0 : (round.Last as BidPlaced)?.Origin;
        var isInOrder = origin > earlier && origin < round.Opened.SeriesSize && bid.At == round.Opened.At;
        return isInOrder
            ? null
            : "copies of standing bids directly follow the opening by a series, in that series' order";
    }

    private static string? ObjectionToProfile(RoundState round, RosterLine profile) =>
        Objection(() => Validation.CheckProfile(round.Terms, profile.ToBid(Exact.Zero)));

    private static string? ObjectionToAwards(RoundState round, IReadOnlyList<SettledAward> awards)
    {
        var awarded = new HashSet<string>(awards.Count);
        foreach (var award in awards)
        {
            if (round.StandingBidOf(award.Bidder) is null)
            {
                return $"bidder '{award.Bidder}' has an award but no standing bid";
            }

            if (!awarded.Add(award.Bidder))
            {
                return $"bidder '{award.Bidder}' has two awards";
            }

            if (!Commitment.IsWellFormed(award.Commitment))
            {
                return $"the commitment to the payment of '{award.Bidder}' is not 32 bytes in base64";
            }
        }

        return awards.Count == round.BidCount
            ? null
            : $"it has {awards.Count} awards for {round.BidCount} standing bids";
    }

    private static string? Objection(Action check)
    {
        try
        {
            check();
            return null;
        }
        catch (InvalidAuctionException invalid)
        {
            return invalid.Message.TrimEnd('.');
        }
    }

    private static IllegalHistoryException Illegal(int place, Entry entry, string objection) =>
        new($"Entry {place} ({entry.Type}) is not legal: {objection}.");
}
