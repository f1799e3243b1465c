using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>Which amendments a round takes. The server's decision and the verifier's check both end here.</summary>
internal static class AmendmentRules
{
    /// <summary>No two amendments share a time, by which a webhook's receiver tells news from a repeat.</summary>
    public static DateTimeOffset Stamp(RoundState round, DateTimeOffset now)
    {
        var at = round.Stamp(now);
        return round.Amendments is [.., var latest] && latest.At == at ? at.AddMicroseconds(1) : at;
    }

    /// <summary>The entry for a request, with only what really changes: restating the goods must void no bid.</summary>
    public static Amended EntryFor(RoundState round, Amendment request, DateTimeOffset at)
    {
        var terms = round.Terms;
        var invited = request.Invite?.Where(line => !IsOnRoster(round, line)).ToList();
        var hasNewGoods = request.Goods is not null && !request.Goods.SequenceEqual(terms.Goods);
        return new(round.Id, round.Size, at, request.Reason)
        {
            ClosesAt = request.ClosesAt == terms.ClosesAt ? null : request.ClosesAt,
            Title = request.Title == terms.Title ? null : request.Title,
            Description = request.Description == terms.Description ? null : request.Description,
            Invite = invited is [] ? null : invited,
            Goods = hasNewGoods ? request.Goods : null,
            Reserve = request.Reserve == terms.Reserve ? null : request.Reserve,
        };
    }

    /// <summary>Why an open round cannot take this entry, or null if it can.</summary>
    public static Refusal? Refuse(RoundState round, Amended entry)
    {
        if (round.Opened.BidsFrom == BidSource.Operator)
        {
            return ErrorCodes.NotAmendable.Refuse("An instant round cannot be amended.");
        }

        if (round.Terms.Trustees is not null)
        {
            return ErrorCodes.NotAmendable.Refuse(
                $"Round '{round.Id}' has trustees, and its bids are sealed to its terms, so it cannot be amended."
                    + " With round keys, its trustees could have approved a change."
            );
        }

        if (round.Amendments.Count >= RoundLimits.Amendments)
        {
            return ErrorCodes.NotAmendable.Refuse(
                $"Round '{round.Id}' has reached the limit of {RoundLimits.Amendments} amendments."
            );
        }

        return RefuseChanges(round, entry);
    }

    /// <summary>The same for what it changes, whatever kind of round this is.</summary>
    public static Refusal? RefuseChanges(RoundState round, Amended entry)
    {
        if (entry.Changes() is [])
        {
            return Refusal.BadInput(
                "The amendment changes nothing. Give a new closesAt, title, description, invite, goods or reserve."
            );
        }

        if (entry.Invite is not null && round.Terms.Roster is null)
        {
            return ErrorCodes.NoRoster.Refuse(
                $"Round '{round.Id}' has no roster, so every bidder may already bid and nobody needs inviting."
            );
        }

        return RefuseDeadline(round, entry) ?? RefuseTerms(round, entry);
    }

    private static bool IsOnRoster(RoundState round, RosterLine line)
    {
        if (round.RosterLineOf(line.Bidder) is not { } known)
        {
            return false;
        }

        var hasSameQuality = (line.Quality ?? known.Quality) == known.Quality;
        var hasSameWeights = line.Weights?.ToHashSet().SetEquals(known.Weights?.ToArray() ?? []) ?? true;
        var hasSameCapacity = (line.Capacity ?? known.Capacity) == known.Capacity;
        var hasSameBonus = (line.Bonus ?? known.Bonus) == known.Bonus;
        return hasSameQuality && hasSameWeights && hasSameCapacity && hasSameBonus;
    }

    private static Refusal? RefuseDeadline(RoundState round, Amended entry)
    {
        if (entry.ClosesAt is not { } closesAt)
        {
            return null;
        }

        if (round.Terms.ClosesAt is { } before && closesAt <= before)
        {
            return ErrorCodes.DeadlineEarlier.Refuse(
                $"A deadline only moves later, but closesAt is {Times.Text(closesAt)} "
                    + $"and the round closes at {Times.Text(before)}."
            );
        }

        return closesAt > entry.At ? null : RoundRules.DeadlinePassed(closesAt, entry.At);
    }

    private static Refusal? RefuseTerms(RoundState round, Amended entry)
    {
        try
        {
            RoundValidation.Check(new Amendment(entry.Reason));
            var terms = entry.ApplyTo(round.Terms);
            RoundValidation.Check(terms, round.Opened.BidsFrom);
            RoundValidation.CheckStoredSize(terms);
            return null;
        }
        catch (InvalidAuctionException invalid)
        {
            return Refusal.Of(invalid);
        }
    }
}
