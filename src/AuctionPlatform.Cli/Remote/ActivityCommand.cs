using System.CommandLine;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Cli;

internal static class ActivityCommand
{
    public static Command Create()
    {
        var subject = Flags.Text("--subject", "id", "Only what was done to this round or account.");
        var action = Flags.Text("--action", "name", "Only this action, such as round.cancelled.");
        var by = Flags.Text("--by", "id", "Only what this operator or other account did.");
        var paging = new PageFlags();
        var command = new Command("activity", "List who did what, oldest first.");
        command.With(subject, action, by, paging.Limit, paging.After);
        return new ServerFlags(command)
            .Bind(command, async call =>
            {
                var activity = await call.ReadAllAsync(paging, (after, limit) =>
                    call.Get(by) is { } actor
                        ? call.Client.GetActivityByAsync(
                            actor,
                            call.Get(subject),
                            call.Get(action),
                            after,
                            limit,
                            call.Cancel
                        )
                        : call.Client.GetActivityAsync(call.Get(subject), call.Get(action), after, limit, call.Cancel)
                );
                call.Print(activity, () => Describe(activity));
            })
            .WithExamples("auction activity", "auction activity --subject spring --action round.cancelled");
    }

    // Its id may be somebody else's now.
    private static string? Removed(ActivityItem item) =>
        item.ByRemoved == true ? $"This {item.By} was since removed." : null;

    private static string Describe(Page<ActivityItem> activity) =>
        TextTable.Of(["When", "Role", "By", "Action", "Subject", "Detail"], activity.Items, item =>
            [
                RoundReport.Time(item.At),
                Account.Noun(item.ByRole),
                item.By,
                item.Action,
                item.Title is { Length: > 0 } title ? $"{item.Subject} ({title})" : item.Subject,
                string.Join(' ', new[] { item.Warning, item.Detail, Removed(item) }.OfType<string>()),
            ]
        );
}
