namespace AuctionPlatform.Web.WebConsole.Accounts;

/// <summary>An item of activity as a sentence: who, did, and then the subject.</summary>
internal static class ActivityWords
{
    private const string SinceRemoved = " (since removed)";

    /// <summary>The actions that the page offers as a filter.</summary>
    public static (string Value, string Text)[] Choices { get; } =
    [
        ("", "Anything"),
        (ActivityActions.RoundCreated, "Round created"),
        (ActivityActions.RoundAmended, "Round amended"),
        (ActivityActions.RoundClosed, "Round closed"),
        (ActivityActions.RoundCancelled, "Round cancelled"),
        (ActivityActions.LogPruned, "Rounds pruned"),
        ("bidder.registered", "Bidder registered"),
        ("bidder.invitation-redeemed", "Bidder's invitation redeemed"),
        ("bidder.key-replaced", "Bidder's key replaced"),
        ("bidder.email-changed", "Bidder's address changed"),
        ("bidder.suspended", "Bidder suspended"),
        ("bidder.renamed", "Bidder renamed"),
        ("bidder.erased", "Bidder erased"),
        (ActivityActions.DeliveriesReported, "Deliveries reported"),
        (ActivityActions.AwardVoided, "Award voided"),
        (ActivityActions.BidderCredited, "Bidder credited"),
    ];

    public static string Who(ActivityItem item)
    {
        // It came with no key, so it cannot be known to be the account's own holder.
        if (item.Action.EndsWith(".invitation-redeemed", StringComparison.Ordinal))
        {
            return "Whoever held the link";
        }

        return item is { ByRole: Role.Operator, By: Account.RootOperator }
            ? "The operator"
            : $"{item.ByRole} {item.By}{(item.ByRemoved == true ? SinceRemoved : "")}";
    }

    public static string Unlinked(ActivityItem item)
    {
        var isRemoval = item.Action.EndsWith(".removed", StringComparison.Ordinal);
        return item.SubjectRemoved == true && !isRemoval ? item.Subject + SinceRemoved : item.Subject;
    }

    public static string Did(string action) =>
        action.Split('.') switch
        {
            ["log", "pruned"] => " pruned rounds, to the archive ",
            [var kind, "key-replaced"] => $" replaced the key of the {kind} ",
            [var kind, "invitation-redeemed"] => $" redeemed the invitation of the {kind} ",
            [var kind, "email-changed"] => $" changed the address of the {kind} ",
            [var kind, "deliveries-reported"] => $" reported deliveries to the {kind} ",
            [var kind, "award-voided"] => $" voided an award of the {kind} ",
            [var kind, var verb] => $" {verb} the {kind} ",
            _ => $" {action} ",
        };

    /// <summary>The subject's page, if it has one.</summary>
    public static string? PathOf(ActivityItem item) =>
        item.Action.Split('.') switch
        {
            _ when item.SubjectRemoved == true => null,
            ["trustee" or "log", _] => null,
            [var kind, _] => $"/{kind}s/{item.Subject}",
            _ => null,
        };
}
