using System.CommandLine;
using AuctionPlatform.Audit;

namespace AuctionPlatform.Cli;

/// <summary>The ledger's routes. They show what the node says; <c>audit</c> and <c>verify</c> check it.</summary>
internal static class LedgerCommands
{
    public static Command Create()
    {
        var group = new Command("ledger", "Show the log of all rounds and accounts, and its proofs.");
        var server = new ServerFlags(group);
        Command[] commands =
        [
            Checkpoint(server),
            Entries(server),
            Proof(server),
            Consistency(server),
            Keys(server),
            Faults(server),
        ];
        Array.ForEach(commands, group.Add);
        return group.WithExamples("auction ledger checkpoint", "auction ledger proof spring > spring.proof");
    }

    private static Command Checkpoint(ServerFlags server) =>
        server
            .Bind(
                new("checkpoint", "Print the ledger's signed size and root."),
                async call =>
                {
                    var checkpoint = await call.Client.GetLedgerCheckpointAsync(call.Cancel);
                    call.Print(new { checkpoint }, () => TerminalText.Lines(checkpoint.TrimEnd('\n').Split('\n')));
                },
                needsKey: false
            )
            .WithExamples("auction ledger checkpoint");

    private static Command Entries(ServerFlags server)
    {
        var paging = new PageFlags();
        return server
            .Bind(new("entries", "List the ledger's leaves.") { paging.Limit, paging.After }, async call =>
            {
                var page = await call.ReadAllAsync(paging, (after, limit) =>
                    call.Client.GetLedgerEntriesAsync(after, limit, call.Cancel)
                );
                call.Print(page, () => TerminalText.Lines(page.Items.Select(leaf => $"{leaf.Index} {leaf.Entry}")));
            })
            .WithExamples("auction ledger entries --limit 20");
    }

    private static Command Proof(ServerFlags server)
    {
        var round = RoundCommands.RoundArgument();
        return server
            .BindWithKeyIfAny(
                new("proof", "Print the proof that a round's ending is in the ledger.") { round },
                async call =>
                {
                    // The trustees' cosignatures are listed only for a key.
                    var proof = call.HasKey
                        ? call.Client.GetCosignedProofAsync(call.Get(round), call.Cancel)
                        : call.Client.GetLedgerProofAsync(call.Get(round), call.Cancel);
                    PrintJson(call, await proof);
                }
            )
            .WithExamples("auction ledger proof spring > spring.proof");
    }

    private static Command Consistency(ServerFlags server)
    {
        var from = new Argument<long>("from") { Description = "The earlier size." };
        var to = new Argument<long>("to") { Description = "The later size." };
        return server
            .Bind(new("consistency", "Print the proof that one size extends another.") { from, to }, async call =>
                PrintJson(call, await call.Client.GetConsistencyProofAsync(call.Get(from), call.Get(to), call.Cancel))
            )
            .WithExamples("auction ledger consistency 3 7");
    }

    private static Command Keys(ServerFlags server) =>
        server
            .Bind(
                new("keys", "Print every verifier key that the log has had, oldest first."),
                async call =>
                {
                    var history = await call.Client.GetLogKeysAsync(call.Cancel);
                    var keys = LogKeys.Follow(VerifierKey.Parse(history.Key), history.Handovers);
                    call.Print(history, () => TerminalText.Lines(keys.All.Select(key => key.ToString())));
                },
                needsKey: false
            )
            .WithExamples("auction ledger keys");

    private static Command Faults(ServerFlags server) =>
        server
            .Bind(
                new("faults", "Have the node look for deleted rows, edited accounts and wrong totals. It is no audit."),
                FaultsAsync
            )
            .WithExamples("auction ledger faults");

    private static async Task FaultsAsync(ServerCall call)
    {
        var found = Pages.ItemsAsync(after => call.Client.GetLedgerFaultsAsync(after, call.Cancel));
        var faults = await call.WaitAsync("Looking", found.ToListAsync(call.Cancel).AsTask());

        var verdict = $"The node finds {PlainWords.Count(faults.Count, "fault")}.";
        call.Print(new { faults }, () =>
            TerminalText.Lines(faults is [] ? [verdict] : faults.Select(AuditOutput.Describe))
        );
        if (faults.Count > 0)
        {
            throw new CommandException(verdict, ExitCodes.Refused);
        }
    }

    private static void PrintJson<T>(ServerCall call, T proof) =>
        call.Shell.Output.WriteLine(JsonText.Of(proof, call.Shell.OutputIsTerminal));
}
