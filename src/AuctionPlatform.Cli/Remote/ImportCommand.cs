using System.CommandLine;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary><c>auction bidders import</c>. It leaves existing bidders alone, so it is safe to run again.</summary>
internal sealed class ImportCommand
{
    private readonly Argument<string> _file = new("file") { Description = "A table of ids, names or email addresses." };
    private readonly Option<bool> _yes = Flags.Switch(
        "--yes",
        "Go on with ids that were made from names, and with rows that look like one firm."
    );
    private readonly PeopleFlags _table = new();

    public ImportCommand() =>
        Command = new Command("import", "Register a table of bidders, and print an invitation for each.")
        {
            _file,
            _yes,
        }.With(_table.All);

    public Command Command { get; }

    public async Task RunAsync(ServerCall call)
    {
        var path = call.Get(_file);
        var people = _table.Read(call.Parsed, path);
        var bidders = Invitees.Of(people, path);
        await ReviewAsync(call, people, path);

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

    /// <summary>A bidder's id cannot be changed or removed, so what may be a slip is shown before any is made.</summary>
    private async Task ReviewAsync(ServerCall call, Person[] people, string path)
    {
        var accounts = await BidderDirectory.AllAsync(
            call,
            withAddresses: people.Any(person => person.Email is not null)
        );
        var namesakes = Namesakes.In(people, path, accounts);
        var made = Array.FindAll(people, person => person.HasMadeId);
        foreach (var person in made)
        {
            call.Shell.Report($"{path}, row {person.Row}: {person.Name ?? person.Email} gets the id '{person.Id}'.");
        }

        namesakes.ForEach(call.Shell.Report);
        if (call.Get(_yes))
        {
            return;
        }

        if (namesakes.Count > 0)
        {
            throw new CommandException(
                "Nobody was invited, as a firm with two accounts can take two bundles. "
                    + "Leave rows out with --skip-rows, or invite them all with --yes."
            );
        }

        if (made.Length > 0)
        {
            throw new CommandException(
                "Nobody was invited yet, as an id cannot be changed later. "
                    + "Accept these ids with --yes, or give the table a column id."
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
