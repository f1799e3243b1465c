using System.CommandLine;

namespace AuctionPlatform.Cli;

internal static class Program
{
    public static RootCommand Commands() =>
        new RootCommand("Fair, truthful sealed-bid auctions.")
        {
            // A node
            DemoCommand.Create(),
            ServeCommand.Create(),
            MaintenanceCommands.Rebuild(),
            MaintenanceCommands.Backup(),
            MaintenanceCommands.Restore(),
            KeyCommands.Create(),
            // With no server
            SolveCommand.Create(),
            CompareCommand.Create(),
            VerifyCommand.Create(),
            // The HTTP API from a shell
            RoundCommands.Create(),
            BidCommand.Create(),
            SeriesCommands.Create(),
            BacktestCommand.Create(),
            ChargesCommand.Create(),
            DeliverCommand.Create(),
            BillsCommand.Create(),
            AccountCommands.Bidders(),
            AccountCommands.Auditors(),
            AccountCommands.Operators(),
            TrusteesCommand.Create(),
            TrusteeCommand.Create(),
            JoinCommand.Create(),
            ActivityCommand.Create(),
            MailCommand.Create(),
            LogKeyCommand.Create(),
            LedgerCommands.Create(),
            AuditCommand.Create(),
            PruneCommand.Create(),
        }.WithExamples("auction demo", "auction solve --help");

    private static Task<int> Main(string[] args) => CommandRunner.RunAsync(Commands(), args, Shell.OfThisProcess());
}
