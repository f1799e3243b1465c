using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>An entry that cannot stand where it does. The message names the entry and the rule.</summary>
public sealed class IllegalHistoryException(string message) : Exception(message);

/// <summary>Which entry may follow which.</summary>
internal static class LegalHistory
{
    public static Opened CheckFirst(Entry first)
    {
        if (first is not Opened { Index: 0 } opened)
        {
            throw new IllegalHistoryException(
                $"Entry 0 must be 'opened' with index 0, but it is '{first.Type}' with index {first.Index}."
            );
        }

        var objection = Objection(() =>
        {
            Ids.Check(opened.Round, "The round's id");
            RoundValidation.Check(opened.Terms, opened.BidsFrom);
        });
        if (objection is null && !Auctioneer.Knows(opened.Terms.Mechanism, opened.MechanismVersion))
        {
            objection = $"this release does not know version {opened.MechanismVersion} of {opened.Terms.Mechanism}";
        }

        return objection is null ? opened : throw Illegal(0, first, objection);
    }

    public static void CheckNext(RoundState round, Entry entry)
    {
        if ((ObjectionToPlace(round, entry) ?? ObjectionToContent(round, entry)) is { } objection)
        {
            throw Illegal(round.Size, entry, objection);
        }
    }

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

        return entry switch
        {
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
            BidPlaced bid => ObjectionToTurn(round, bid.Bidder, bid.At) ?? ObjectionToBid(round, bid),
            Withdrawn withdrawn => ObjectionToTurn(round, withdrawn.Bidder, withdrawn.At)
                ?? (
                    round.StandingBidOf(withdrawn.Bidder) is null
                        ? $"bidder '{withdrawn.Bidder}' has no standing bid"
                        : null
                ),
            Closed when round.BidCount < round.Terms.MinBids => $"only {round.BidCount} bids stand, fewer than minBids",
            Closed { Reason: Closed.AtDeadline } when !(entry.At >= round.Terms.ClosesAt) =>
                "it claims a deadline that had not passed",
            Cancelled when entry.At >= round.Terms.ClosesAt && !(round.BidCount < round.Terms.MinBids) =>
                "the deadline had passed with enough bids, so the round had to close",
            Partitioned partitioned when partitioned.Bundles.Count != round.BidCount =>
                $"it has {partitioned.Bundles.Count} bundles for {round.BidCount} standing bids",
            Settled settled => ObjectionToAwards(round, settled.Awards),
            _ => null,
        };

    private static string? ObjectionToTurn(RoundState round, string bidder, DateTimeOffset at) =>
        !Ids.IsValid(bidder) ? "its bidder is not a valid id"
        : at < round.Terms.OpensAt ? "its time is before opensAt"
        : at >= round.Terms.ClosesAt ? "its time is not before closesAt"
        : !round.Admits(bidder) ? $"bidder '{bidder}' is not on the roster"
        : round.EntriesBy(bidder) >= Limits.EntriesPerBidder ? $"bidder '{bidder}' is past its limit of entries"
        : !round.HasRoomFor(bidder) ? "the round is past its limit of bidders"
        : null;

    private static string? ObjectionToBid(RoundState round, BidPlaced bid)
    {
        if (!Commitment.IsWellFormed(bid.Commitment))
        {
            return "its commitment is not 32 bytes in base64";
        }

        if (round.Opened.BidsFrom == BidSource.Bidders)
        {
            return bid.Quality is null && bid.Weights is null
                ? null
                : "only the bids of an instant round carry a quality or weights";
        }

        return round.EntriesBy(bid.Bidder) > 0
            ? $"bidder '{bid.Bidder}' bids twice in an instant round"
            : ObjectionToProfile(round, round.ProfileOf(bid));
    }

    private static string? ObjectionToProfile(RoundState round, RosterLine profile) =>
        Objection(() => Validation.CheckProfile(round.Terms, profile.Bidder, profile.Quality, profile.Weights));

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
