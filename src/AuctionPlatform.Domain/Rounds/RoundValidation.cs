using System.Text.Json;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>The checks on a round that need no state. Each throws <see cref="InvalidAuctionException"/>.</summary>
public static class RoundValidation
{
    // So few goods and bidders are far within the stored size, even with the longest texts and a weight for each pair.
    private const int ItemsThatAlwaysFit = 64;

    private static readonly string MinBidsRule = FormattableString.Invariant(
        $"minBids must be from 0 to the limit of {Limits.BiddersPerRound:N0} bidders a round."
    );

    /// <summary>Checks a request for a round, and its bids if it is instant.</summary>
    public static void Check(NewRound request)
    {
        if (request.Id is { } id)
        {
            Ids.Check(id, "The round's id");
        }

        Check(request, request.Bids is null ? BidSource.Bidders : BidSource.Operator);
        if (request.Bids is { } bids)
        {
            CheckInstantBids(request, bids);
        }

        if (request.Goods.Count + (request.Roster?.Count ?? 0) + (request.Bids?.Count ?? 0) > ItemsThatAlwaysFit)
        {
            CheckStoredSize(request);
        }
    }

    /// <summary>Checks what can be told of an amendment without its round.</summary>
    public static void Check(Amendment amendment)
    {
        Require(!string.IsNullOrWhiteSpace(amendment.Reason), "An amendment needs a reason, which bidders will see.");
        Validation.CheckText(amendment.Reason, "The reason");
        if (amendment.Invite is { } invite)
        {
            CheckBidders(invite.Count, invite.Select(line => line.Bidder), "invite");
        }
    }

    internal static void CheckStoredSize<T>(T terms)
        where T : RoundTerms
    {
        if (JsonSerializer.SerializeToUtf8Bytes(terms, AuctionJson.Options).Length > Limits.StoredRoundBytes)
        {
            var message =
                $"The round is past the limit of {Limits.StoredRoundBytes >> 20} MB "
                + "once its emoji and control characters are escaped.";
            throw new InvalidAuctionException(message) { PastLimit = true };
        }
    }

    internal static void Check(Opened opened)
    {
        Require(
            opened.Series is null ? opened.SeriesSize is null : Ids.IsValid(opened.Series) && opened.SeriesSize > 0,
            "A round of a series names that series, and the size of its log."
        );

        // A search may have no candidate, and its draw is still a round.
        var terms = opened.Terms;
        Check(opened.IsDraw() && terms.Roster is [] ? terms with { Roster = null } : terms, opened.BidsFrom);
    }

    internal static void Check(RoundTerms terms, BidSource source)
    {
        Validation.Check(terms, Limits.GoodsPerRound);
        if (terms.Title is { } title)
        {
            Validation.CheckText(title, "The title");
        }

        Validation.CheckText(terms.Description ?? "", "The description", RoundLimits.DescriptionCharacters);
        if (terms is { OpensAt: { } opensAt, ClosesAt: { } closesAt })
        {
            Require(closesAt > opensAt, "closesAt must be after opensAt.");
        }

        if (terms.Reoffers is { } original)
        {
            Ids.Check(original, "The round in 'reoffers'");
        }

        terms.Trustees?.Check(terms, source);
        Require(terms.FirmDeadline != true || terms.ClosesAt is not null, "firmDeadline needs a closesAt.");
        Require(terms.MinBids is null or (>= 0 and <= Limits.BiddersPerRound), MinBidsRule);
        Validation.CheckBidderCount(terms, terms.MinBids ?? 0);
        Require(
            source == BidSource.Bidders || (terms.OpensAt is null && terms.ClosesAt is null),
            "A round posted with bids settles at once, so it takes neither opensAt nor closesAt."
        );
        Require(
            source == BidSource.Operator || terms.Roster is not null || terms.Mechanism != Auctioneer.PersonalMechanism,
            "A nash-personal round needs a roster that gives each bidder's weights."
        );
        if (terms.Roster is { } roster)
        {
            CheckRoster(terms, roster);
        }
    }

    private static void CheckRoster(RoundTerms terms, IReadOnlyList<RosterLine> roster)
    {
        Require(roster.Count > 0, "The roster is empty, so nobody could bid. Leave it out to admit every bidder.");
        CheckBidders(roster.Count, roster.Select(line => line.Bidder), "roster");
        Validation.CheckBidderCount(terms, roster.Count);
        foreach (var line in roster)
        {
            Validation.CheckProfile(terms, line.ToBid(Exact.Zero));
        }
    }

    private static void CheckInstantBids(RoundTerms terms, IReadOnlyList<Bid> bids)
    {
        CheckBidders(bids.Count, bids.Select(bid => bid.Bidder), "bids");
        Validation.CheckBidderCount(terms, bids.Count);
        var roster = terms.Roster?.ToDictionary(line => line.Bidder);
        foreach (var bid in bids)
        {
            Validation.CheckNumber(bid.Amount, $"The amount of bidder '{bid.Bidder}'");
            var line = roster?.GetValueOrDefault(bid.Bidder);
            if (roster is not null && line is null)
            {
                throw new InvalidAuctionException($"Bidder '{bid.Bidder}' has a bid but is not on the roster.");
            }

            var hasQualityTwice = bid.Quality is not null && line?.Quality is not null;
            var hasWeightsTwice = bid.Weights is not null && line?.Weights is not null;
            if (hasQualityTwice || hasWeightsTwice)
            {
                throw new InvalidAuctionException(
                    $"Bidder '{bid.Bidder}' has a quality or weights both in its bid and on the roster. Give them once."
                );
            }

            if (bid.Bonus is not null && line?.Bonus is not null)
            {
                throw new InvalidAuctionException(
                    $"Bidder '{bid.Bidder}' has a bonus both in its bid and on the roster. Give it once."
                );
            }

            Validation.CheckProfile(terms, bid with { Weights = bid.Weights ?? line?.Weights });
        }
    }

    internal static void CheckBidders(int count, IEnumerable<string> bidders, string field)
    {
        if (count > Limits.BiddersPerRound)
        {
            var message = FormattableString.Invariant(
                $"'{field}' has {count:N0} bidders, past the limit of {Limits.BiddersPerRound:N0} bidders a round."
            );
            throw new InvalidAuctionException(message) { PastLimit = true };
        }

        var what = $"A bidder's id in '{field}'";
        var seen = new HashSet<string>(count);
        foreach (var bidder in bidders)
        {
            Ids.Check(bidder, what);
            if (!seen.Add(bidder))
            {
                throw new InvalidAuctionException($"Bidder '{bidder}' is named twice in '{field}'.");
            }
        }
    }

    internal static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidAuctionException(otherwise);
        }
    }
}
