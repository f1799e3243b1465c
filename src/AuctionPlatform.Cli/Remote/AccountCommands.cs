using System.CommandLine;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Cli;

/// <summary><c>auction bidders</c>, <c>auction auditors</c> and <c>auction operators</c>.</summary>
internal sealed class AccountCommands
{
    private readonly Role _role;
    private readonly Command _group;
    private readonly ServerFlags _server;

    private AccountCommands(Role role, string description)
    {
        _role = role;
        _group = new Command($"{Account.Noun(role)}s", description);
        _server = new ServerFlags(_group);
        AddCreate();
        AddList();
        AddChange("show", "Show an account and its address.", (call, id) =>
            call.Client.GetAccountAsync(role, id, call.Cancel)
        );
        AddRotate();
        _group.Add(Email(_server, role));
        AddRename();
        AddChange(
            "erase",
            "Remove an account's name and address for good, and end its key. Its id and what it did stay.",
            (call, id) => call.Client.EraseAccountAsync(role, id, call.Cancel),
            "is erased. Backups made before now still hold its name and address"
        );
    }

    public static Command Bidders()
    {
        var bidders = new AccountCommands(Role.Bidder, "Register bidders, and manage their keys.");
        var import = new ImportCommand();
        bidders.Add(import.Command, "bidders.csv", import.RunAsync);
        bidders.AddChange(
            "suspend",
            "Let a bidder's key read only its bills and bundles. Its standing bids stay.",
            async (call, id) =>
            {
                var suspended = await call.Client.SuspendAsync(id, call.Cancel);
                call.Note(
                    $"Its standing bids stay. To void one in a series: auction series amend SERIES --void-bids {id}"
                );
                return suspended;
            },
            "is suspended"
        );
        bidders.AddChange(
            "resume",
            "End a suspension.",
            (call, id) => call.Client.ResumeAsync(id, call.Cancel),
            "may bid again"
        );
        bidders.AddStatement();
        bidders._group.Add(CorrectionCommands.Credit(bidders._server));
        return bidders._group;
    }

    public static Command Auditors()
    {
        var auditors = new AccountCommands(Role.Auditor, "Manage the keys that read all and write nothing.");
        auditors.AddDelete((call, id) => call.Client.DeleteAuditorAsync(id, call.Cancel));
        return auditors._group;
    }

    public static Command Operators()
    {
        var operators = new AccountCommands(Role.Operator, "Give each member of staff a key in their own name.");
        operators.AddDelete((call, id) => call.Client.DeleteOperatorAsync(id, call.Cancel));
        return operators._group;
    }

    public static Option<string?> EmailFlag() =>
        Flags.Text("--email", "address", "Where its notices go, if the node has a mail server.");

    public static Command Email(ServerFlags server, Role role)
    {
        var id = Id();
        var address = new Argument<string>("address") { Description = "Where its notices go, or 'none'." };
        var command = new Command("email", "Set an account's address.") { id, address };
        return server
            .Bind(command, RunAsync)
            .WithExamples($"auction {Account.Noun(role)}s email acme bids@example.com");

        async Task RunAsync(ServerCall call)
        {
            var email = call.Get(address) == "none" ? null : call.Get(address);
            var account = await call.Client.SetEmailAsync(role, call.Get(id), email, call.Cancel);
            AccountReport.Print(call, account, email is null ? "has no address" : "has a new address");
        }
    }

    private static Argument<string> Id() => new("id") { Description = "Letters, digits, '.', '_' and '-'." };

    private static Option<bool> Invite() =>
        Flags.Switch("--invite", "Make a one-time invitation in place of a key, so that you never see the key.");

    private void Add(Command command, string arguments, Func<ServerCall, Task> run) =>
        _group.Add(
            _server.Bind(command, run).WithExamples($"auction {_group.Name} {command.Name} {arguments}".TrimEnd())
        );

    private void AddCreate()
    {
        var (id, invite) = (Id(), Invite());
        var name = Flags.Text("--name", "text", "A name for people.");
        var email = EmailFlag();
        var command = new Command("create", "Register an account, and print its key or invitation.") { id };
        var scope = Flags.Choice<KeyScope>(
            "--scope",
            "With serving, the key only draws from series and reports deliveries."
        );
        Add(
            command.With(_role == Role.Operator ? [name, email, invite, scope] : [name, email, invite]),
            "acme --name \"Acme Ltd\" --invite",
            async call =>
            {
                var account = new NewAccount(call.Get(id), call.Get(name))
                {
                    Email = call.Get(email),
                    Invite = call.Get(invite),
                    Scope = call.Get(scope),
                };
                AccountReport.Print(
                    call,
                    await call.Client.CreateAccountAsync(_role, account, call.Cancel),
                    "is registered"
                );
            }
        );
    }

    private void AddRotate()
    {
        var (id, invite) = (Id(), Invite());
        var command = new Command("rotate", "End an account's key, and print a new key or invitation.") { id, invite };
        Add(command, "acme --invite", async call =>
        {
            var account = await call.Client.ReplaceKeyAsync(_role, call.Get(id), call.Get(invite), call.Cancel);
            AccountReport.Print(call, account, call.Get(invite) ? "has no key until it joins again" : "has a new key");
        });
    }

    private void AddRename()
    {
        var id = Id();
        var name = new Argument<string>("name") { Description = "Its name for people." };
        Add(new Command("rename", "Give an account a new name.") { id, name }, "acme \"Acme Holdings\"", async call =>
        {
            var account = await call.Client.RenameAccountAsync(_role, call.Get(id), call.Get(name), call.Cancel);
            AccountReport.Print(call, account, "has a new name");
        });
    }

    /// <param name="state">The end of a sentence about the account, or null to describe it.</param>
    private void AddChange(
        string name,
        string description,
        Func<ServerCall, string, Task<AccountView>> change,
        string? state = null
    )
    {
        var id = Id();
        Add(new Command(name, description) { id }, "acme", async call =>
            AccountReport.Print(call, await change(call, call.Get(id)), state)
        );
    }

    private void AddDelete(Func<ServerCall, string, Task> delete)
    {
        var id = Id();
        Add(new Command("delete", $"End an {Account.Noun(_role)}'s key.") { id }, "acme", async call =>
        {
            await delete(call, call.Get(id));
            call.Print(new { id = call.Get(id), deleted = true }, () => $"'{call.Get(id)}' is deleted.");
        });
    }

    private void AddList()
    {
        var paging = new PageFlags();
        var search = Flags.Text("--search", "text", "Only those whose id or name holds this text.");
        Add(new Command("list", $"List the {_group.Name}.") { search, paging.Limit, paging.After }, "", async call =>
        {
            var accounts = await call.ReadAllAsync(paging, (after, limit) =>
                call.Client.FindAccountsAsync(_role, call.Get(search), after, limit, call.Cancel)
            );
            call.Print(accounts, () =>
                TextTable.Of(["Id", "Status", "Name"], accounts.Items, account =>
                    [account.Id, AccountReport.Status(account), account.Name]
                )
            );
        });
    }

    private void AddStatement()
    {
        var (id, paging) = (Id(), new PageFlags());
        Add(
            new Command("statement", "List a bidder's awards and charges, with totals.")
            {
                id,
                paging.Limit,
                paging.After,
            },
            "acme",
            async call =>
            {
                IReadOnlyList<StatementTotal> totals = [];
                var lines = await call.ReadAllAsync(paging, async (after, limit) =>
                {
                    var page = await call.Client.GetStatementAsync(call.Get(id), after, limit, call.Cancel);
                    totals = page.Totals;
                    return new Page<StatementLine>(page.Items, page.Next) { Stale = page.Stale };
                });
                var statement = new Statement(call.Get(id), lines.Items, totals, lines.Next) { Stale = lines.Stale };
                call.Print(statement, () => StatementReport.Of(statement));
            }
        );
    }
}
