using System.CommandLine;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary><c>auction bidders</c> and <c>auction auditors</c>.</summary>
internal sealed class AccountCommands
{
    private readonly Command _group;
    private readonly ServerFlags _server;

    private AccountCommands(string name, string description)
    {
        _group = new Command(name, description);
        _server = new ServerFlags(_group);
    }

    public static Command Bidders()
    {
        var bidders = new AccountCommands("bidders", "Register bidders, and manage their keys.");
        bidders.AddCreateBidder();
        bidders.AddList((call, after, limit) => call.Client.ListBiddersAsync(after, limit, call.Cancel));
        bidders.AddChange(
            "rotate",
            "Give a bidder a new key, and end the old one.",
            (client, id, cancel) => client.RotateKeyAsync(id, cancel),
            "has a new key"
        );
        bidders.AddChange(
            "suspend",
            "Refuse a bidder's key. Its standing bids stay.",
            (client, id, cancel) => client.SuspendAsync(id, cancel),
            "is suspended"
        );
        bidders.AddChange(
            "resume",
            "End a suspension.",
            (client, id, cancel) => client.ResumeAsync(id, cancel),
            "may bid again"
        );
        bidders.AddStatement();
        return bidders._group;
    }

    public static Command Auditors()
    {
        var auditors = new AccountCommands("auditors", "Manage the keys that read all and write nothing.");
        auditors.AddChange(
            "create",
            "Register an auditor, and print its key.",
            (client, id, cancel) => client.CreateAuditorAsync(id, cancel),
            "is registered"
        );
        auditors.AddList((call, after, limit) => call.Client.ListAuditorsAsync(after, limit, call.Cancel));
        auditors.AddDeleteAuditor();
        return auditors._group;
    }

    private static Argument<string> Id() => new("id") { Description = "Letters, digits, '.', '_' and '-'." };

    private static void Print(ServerCall call, AccountView account, string state) =>
        call.Print(account, () =>
            TerminalText.Lines([
                $"'{account.Id}' {state}.",
                .. account.Key is { } key
                    ? ["Keep this key, which cannot be shown again:", key]
                    : Array.Empty<string>(),
            ])
        );

    private void Add(Command command, string arguments, Func<ServerCall, Task> run) =>
        _group.Add(
            _server.Bind(command, run).WithExamples($"auction {_group.Name} {command.Name} {arguments}".TrimEnd())
        );

    private void AddCreateBidder()
    {
        var (id, name) = (Id(), Flags.Text("--name", "text", "A name for people."));
        Add(
            new Command("create", "Register a bidder, and print its key.") { id, name },
            "acme --name \"Acme Ltd\"",
            async call =>
                Print(
                    call,
                    await call.Client.CreateBidderAsync(call.Get(id), call.Get(name), call.Cancel),
                    "is registered"
                )
        );
    }

    private void AddChange(
        string name,
        string description,
        Func<AuctionClient, string, CancellationToken, Task<AccountView>> change,
        string state
    )
    {
        var id = Id();
        Add(new Command(name, description) { id }, "acme", async call =>
            Print(call, await change(call.Client, call.Get(id), call.Cancel), state)
        );
    }

    private void AddDeleteAuditor()
    {
        var id = Id();
        Add(new Command("delete", "End an auditor's key.") { id }, "acme", async call =>
        {
            await call.Client.DeleteAuditorAsync(call.Get(id), call.Cancel);
            call.Print(new { id = call.Get(id), deleted = true }, () => $"'{call.Get(id)}' is deleted.");
        });
    }

    private void AddList(Func<ServerCall, string?, int, Task<Page<AccountView>>> read)
    {
        var paging = new PageFlags();
        Add(new Command("list", $"List the {_group.Name}.") { paging.Limit, paging.After }, "", async call =>
        {
            var accounts = await call.ReadAllAsync(paging, (after, limit) => read(call, after, limit));
            call.Print(accounts, () =>
                TextTable.Of(["Id", "Status", "Name"], accounts.Items, account =>
                    [account.Id, account.Suspended ? "suspended" : "active", account.Name]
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
                call.Print(statement, () => Describe(statement));
            }
        );
    }

    private static string Describe(Statement statement)
    {
        static string Verb(Direction direction) => direction == Direction.Sale ? "pays" : "is paid";
        var awards = TextTable.Of(
            ["Round", "Settled", ">Rank", ">Bid", ">Weight", "", ">Charge", "", "Goods"],
            statement.Items,
            line =>
                [
                    line.Round,
                    RoundReport.Time(line.SettledAt),
                    $"{line.Rank}",
                    $"{line.Amount}",
                    $"{line.Weight}",
                    Verb(line.Direction),
                    line.Charge,
                    line.Currency,
                    OutcomeReport.ShortList(line.Goods),
                ]
        );
        var totals = statement.Totals.Select(total =>
            $"In all, '{statement.Bidder}' {Verb(total.Direction)} {total.Charge} {total.Currency}".TrimEnd()
            + $" for {PlainWords.Count(total.Awards, "award")}."
        );
        return awards
            + Environment.NewLine
            + TerminalText.Lines(["", .. totals.DefaultIfEmpty($"'{statement.Bidder}' has no awards.")]);
    }
}
