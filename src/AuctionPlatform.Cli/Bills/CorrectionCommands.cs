using System.CommandLine;
using AuctionPlatform.Domain.Bills;

namespace AuctionPlatform.Cli;

/// <summary><c>rounds void</c> and <c>bidders credit</c>.</summary>
internal static class CorrectionCommands
{
    public static Command Void(ServerFlags server)
    {
        var (round, bidder, reason) = (RoundCommands.RoundArgument(), Bidder(), Reason());
        var command = new Command("void", "Take back all that an award has billed, and end its deliveries.")
        {
            round,
            bidder,
            reason,
        };
        return server
            .Bind(command, RunAsync)
            .WithExamples("auction rounds void spring acme --reason \"It did not pay.\"");

        async Task RunAsync(ServerCall call)
        {
            var line = await call.Client.VoidAwardAsync(
                call.Get(round),
                call.Get(bidder),
                call.Get(reason)!,
                call.Cancel
            );
            call.Print(line, () =>
                TerminalText.Lines([
                    $"The award of '{line.Bidder}' in round '{line.Round}' is void: {MoneyOf(line)} on its bill.",
                    $"Offer its goods again with: auction rounds create --like {line.Round} --voided",
                ])
            );
        }
    }

    public static Command Credit(ServerFlags server)
    {
        var (bidder, reason) = (Bidder(), Reason());
        var amount = Flags.Number("--amount", "By how much to lower its bill.");
        amount.Required = true;
        var currency = Flags.Text("--currency", "label", "Its currency. The default is that of --round.");
        var round = Flags.Text("--round", "id", "The round that it is for.");
        var key = Flags.Text("--idempotency-key", "text", "The same command with the same text credits nothing more.");
        var command = new Command("credit", "Lower a bidder's bill.") { bidder, amount, currency, reason, round, key };
        return server
            .Bind(command, RunAsync)
            .WithExamples("auction bidders credit acme --amount 25 --currency EUR --reason \"The banner was down.\"");

        async Task RunAsync(ServerCall call)
        {
            Thousands.CheckSum(call.Parsed, amount, call.Get(currency));
            var credit = new NewCredit
            {
                Amount = call.Get(amount).GetValueOrDefault(),
                Currency = call.Get(currency),
                Reason = call.Get(reason)!,
                Round = call.Get(round),
            };
            var line = await call.Client.CreditAsync(call.Get(bidder), credit, call.Get(key), call.Cancel);
            call.Print(line, () => TerminalText.Harmless($"'{line.Bidder}' is credited: {MoneyOf(line)} on its bill."));
        }
    }

    private static string MoneyOf(BillLine line) => BillsReport.Money(line.Amount, line.Currency);

    private static Argument<string> Bidder() => new("bidder") { Description = "The bidder's id." };

    private static Option<string?> Reason()
    {
        var reason = Flags.Text("--reason", "text", "Why, which the bidder is told.");
        reason.Required = true;
        return reason;
    }
}
