using System.CommandLine;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Cli;

/// <summary><c>auction trustees</c>: the operator's side.</summary>
internal static class TrusteesCommand
{
    public static Command Create()
    {
        var group = new Command("trustees", "Register the trustees that rounds may name.");
        var server = new ServerFlags(group);
        group.Add(Add(server));
        group.Add(List(server));
        group.Add(Rotate(server));
        group.Add(AccountCommands.Email(server, Role.Trustee));
        group.Add(Progress(server));
        return group;
    }

    private static Argument<string> Id() => new("id") { Description = "The id by which rounds name the trustee." };

    private static Option<bool> Invite() =>
        Flags.Switch("--invite", "Make a one-time invitation in place of an API key.");

    private static Command Add(ServerFlags server)
    {
        var id = Id();
        var publicKey = new Argument<string>("publickey")
        {
            Description = "The last line of the trustee's 'auction trustee init', or a file that holds it.",
        };
        var name = Flags.Text("--name", "text", "A name for people. The default is the name in the key.");
        var email = AccountCommands.EmailFlag();
        var invite = Invite();
        var command = new Command("add", "Register a trustee, and print its API key.")
        {
            id,
            publicKey,
            name,
            email,
            invite,
        };
        return server.Bind(command, RunAsync).WithExamples("auction trustees add guild guild.pub");

        async Task RunAsync(ServerCall call)
        {
            if (TrusteeFlag.Parse(call.Get(publicKey), call.Shell) is not [var key])
            {
                throw new CommandException($"{call.Get(publicKey)} holds several keys, and a trustee has one.");
            }

            var trustee = new NewTrustee(call.Get(id), key.ToString(), call.Get(name))
            {
                Email = call.Get(email),
                Invite = call.Get(invite),
            };
            AccountReport.Print(call, await call.Client.CreateTrusteeAsync(trustee, call.Cancel), "is registered");
        }
    }

    private static Command List(ServerFlags server)
    {
        var paging = new PageFlags();
        var command = new Command("list", "List the trustees and their public keys.") { paging.Limit, paging.After };
        return server.Bind(command, RunAsync).WithExamples("auction trustees list");

        async Task RunAsync(ServerCall call)
        {
            var trustees = await call.ReadAllAsync(paging, (after, limit) =>
                call.Client.ListTrusteesAsync(after, limit, call.Cancel)
            );
            call.Print(trustees, () =>
                TextTable.Of(["Id", "Name", "Public key"], trustees.Items, trustee =>
                    [trustee.Id, trustee.Name, trustee.PublicKey]
                )
            );
        }
    }

    private static Command Rotate(ServerFlags server)
    {
        var id = Id();
        var invite = Invite();
        var command = new Command("rotate", "End a trustee's API key, and print a new one.") { id, invite };
        return server.Bind(command, RunAsync).WithExamples("auction trustees rotate guild");

        async Task RunAsync(ServerCall call)
        {
            var trustee = await call.Client.ReplaceKeyAsync(Role.Trustee, call.Get(id), call.Get(invite), call.Cancel);
            AccountReport.Print(call, trustee, "no longer has its old API key");
        }
    }

    private static Command Progress(ServerFlags server)
    {
        var round = RoundCommands.RoundArgument();
        var command = new Command("status", "Show which of a round's trustees have answered.") { round };
        return server.Bind(command, RunAsync).WithExamples("auction trustees status spring");

        async Task RunAsync(ServerCall call)
        {
            var progress = await call.Client.GetTrusteeProgressAsync(call.Get(round), call.Cancel);
            call.Print(progress, () => TerminalText.Lines(Describe(call.Get(round), progress)));
        }
    }

    private static IEnumerable<string> Describe(string round, TrusteeProgress progress)
    {
        static string Names(IReadOnlyList<string> ids) => ids is [] ? "nobody" : string.Join(", ", ids);

        yield return $"Round '{round}' is {JsonText.NameOf(progress.Status)}.";
        if (progress.Approved is { } approved)
        {
            yield return $"Approved by:   {Names(approved)}";
        }

        if (progress.Proposal is { } proposal)
        {
            yield return $"Proposed:      {proposal.Amendment.Reason} (approved by {Names(proposal.ApprovedBy)})";
        }

        yield return $"Released by:   {Names(progress.Released)}";
        yield return $"Confirmed by:  {Names(progress.Confirmed)}";
        if (progress.WaitsUntil is { } until)
        {
            yield return $"Waiting for:   {Names(progress.WaitingFor)}, until {RoundReport.Time(until)}";
        }

        foreach (var bid in progress.VoidBids)
        {
            yield return $"The bid of '{bid.Bidder}' is void, as {bid.Reason.Explain()}.";
        }
    }
}
