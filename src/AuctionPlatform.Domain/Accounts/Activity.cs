namespace AuctionPlatform.Domain.Accounts;

/// <summary>Something that a person did to an account or a round.</summary>
/// <param name="At">When.</param>
/// <param name="By">Who: an operator's id, or the account's own id for what its key or invitation did.</param>
/// <param name="Action">What, such as <c>round.cancelled</c> or <c>bidder.key-replaced</c>.</param>
/// <param name="Subject">The id of the round or account.</param>
public sealed record ActivityItem(DateTimeOffset At, string By, string Action, string Subject)
{
    /// <summary>The role of <see cref="By"/>, as accounts of two roles may share an id.</summary>
    public Role ByRole { get; init; }

    /// <summary>A round's title, if it has one.</summary>
    public string? Title { get; init; }

    /// <summary>True if the subject is an account that was since removed. Its id may now be somebody else's.</summary>
    public bool? SubjectRemoved { get; init; }

    /// <summary>The same for <see cref="By"/>.</summary>
    public bool? ByRemoved { get; init; }

    /// <summary>For a round, the reason given. For a new key or invitation, who got to see it.</summary>
    public string? Detail { get; init; }

    /// <summary>For a bidder's replaced key: the rounds in which it had a standing bid then, if any.</summary>
    public IReadOnlyList<string>? StandingBids { get; init; }

    /// <summary>What that means for the bidder, in plain words.</summary>
    public string? Warning { get; init; }
}

/// <summary>The names in <see cref="ActivityItem.Action"/>: a kind of thing, a dot, and what happened to it.</summary>
public static class ActivityActions
{
    /// <summary>A round was created.</summary>
    public const string RoundCreated = "round.created";

    /// <summary>A round was amended.</summary>
    public const string RoundAmended = "round.amended";

    /// <summary>A round was closed before its deadline, or had none.</summary>
    public const string RoundClosed = "round.closed";

    /// <summary>A round was cancelled, or closed with too few bids.</summary>
    public const string RoundCancelled = "round.cancelled";

    /// <summary>Rounds were archived and deleted.</summary>
    public const string LogPruned = "log.pruned";

    /// <summary>An award had its first delivery of a day, or one from another operator.</summary>
    public const string DeliveriesReported = "bidder.deliveries-reported";

    /// <summary>A bidder's award was voided.</summary>
    public const string AwardVoided = "bidder.award-voided";

    /// <summary>A bidder was credited.</summary>
    public const string BidderCredited = "bidder.credited";

    /// <summary>The action of an entry of an account of this role.</summary>
    public static string Of(Role role, AccountEntry entry)
    {
        var change = entry switch
        {
            Registered => "registered",
            KeyRotated or Invited => "key-replaced",
            Redeemed => "invitation-redeemed",
            EmailChanged => "email-changed",
            Suspended => "suspended",
            Resumed => "resumed",
            Removed => "removed",
            Renamed => "renamed",
            Erased => "erased",
            _ => throw new ArgumentException($"No action is named for {entry.GetType().Name}.", nameof(entry)),
        };
        return $"{Account.Noun(role)}.{change}";
    }
}
