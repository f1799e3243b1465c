using System.CommandLine;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary><c>auction bidders import</c>. It leaves existing bidders alone, so it is safe to run again.</summary>
internal sealed class ImportCommand
{
    private readonly Argument<string> _file = new("file")
    {
        Description = "A table with a column of ids, and perhaps of names and emails.",
    };
    private readonly PeopleFlags _table = new();

    public ImportCommand() =>
        Command = new Command("import", "Register a table of bidders, and print an invitation for each.")
        {
            _file,
        }.With(_table.All);

    public Command Command { get; }

    public async Task RunAsync(ServerCall call)
    {
        var path = call.Get(_file);
        var bidders = Invitees.Of(_table.Read(call.Parsed, path), path);
        List<AccountView> invited = [];
        try
        {
            await InviteAllAsync(call, bidders, invited);
        }
        catch when (invited.Count > 0)
        {
            // These invitations cannot be shown again.
            Print(call, invited);
            throw;
        }

        Print(call, invited);
        if (invited.Count < bidders.Length)
        {
            throw new CommandException(
                $"{PlainWords.Count(bidders.Length - invited.Count, "id")} of {bidders.Length} already had an account "
                    + "and got no invitation. To invite one again, run 'auction bidders rotate ID --invite'.",
                ExitCodes.Refused
            );
        }
    }

    private static async Task InviteAllAsync(ServerCall call, NewAccount[] bidders, List<AccountView> invited)
    {
        using var progress = new ProgressLine(call.Shell, "Inviting", bidders.Length);
        foreach (var bidder in bidders)
        {
            try
            {
                invited.Add(await call.Client.CreateAccountAsync(Role.Bidder, bidder, call.Cancel));
            }
            catch (AuctionApiException refusal) when (refusal.Problem.Code == ErrorCodes.BidderExists.Name)
            {
                progress.Report(refusal.Problem.Detail);
            }

            progress.Advance();
        }
    }

    private static void Print(ServerCall call, List<AccountView> invited) =>
        call.Print(invited, () =>
            TextTable.Of(["Id", "Name", "Invitation"], invited, account =>
                [
                    account.Id,
                    account.Name,
                    account.Invitation is { } invitation ? InvitationLinks.Of(call.Url, invitation) : "by mail",
                ]
            )
        );
}
