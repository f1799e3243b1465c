using System.CommandLine;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class BidCommand
{
    private readonly Argument<string> _round = RoundCommands.RoundArgument();
    private readonly Argument<string?> _amount = new("amount")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "Your price for one unit of weight.",
    };
    private readonly Option<bool> _withdraw = Flags.Switch("--withdraw", "Withdraw your standing bid.");
    private readonly Option<bool> _show = Flags.Switch(
        "--show",
        "Fetch the receipt of your standing bid, and change nothing."
    );
    private readonly Option<string?> _receipt = Flags.Text(
        "--receipt",
        "file",
        "Save the receipt, for 'auction verify'."
    );
    private readonly Option<string?> _idempotencyKey = Flags.Text(
        "--idempotency-key",
        "text",
        "Run again with the same text, the command adds no second entry."
    );

    public static Command Create()
    {
        var bid = new BidCommand();
        var command = new Command("bid", "Place, replace or withdraw a sealed bid.")
        {
            bid._round,
            bid._amount,
            bid._withdraw,
            bid._show,
            bid._receipt,
            bid._idempotencyKey,
        };
        return new ServerFlags(command)
            .Bind(command, bid.RunAsync)
            .WithExamples("auction bid spring 2.50 --receipt receipt.json", "auction bid spring --withdraw");
    }

    private static Exact Amount(string text) =>
        Exact.TryParse(text, out var amount)
            ? amount
            : throw new CommandException(
                $"The amount must be a number such as 2.50, with no currency or thousands separator, but is '{text}'."
            );

    private async Task RunAsync(ServerCall call)
    {
        using var file = OutputFile.Open(call.Get(_receipt));
        var receipt = await call.WaitAsync("Waiting for the receipt", Send(call));
        var json = JsonText.Of(receipt);
        try
        {
            file?.Write(json);
        }
        catch (IOException error)
        {
            call.Shell.Output.WriteLine(json);
            throw new CommandException(
                $"The node took the request, but its receipt, printed here, could not be saved: {error.Message}",
                ExitCodes.Refused
            );
        }

        call.Print(receipt, () => call.Get(_receipt) == "-" ? json : Describe(receipt, file));
    }

    private Task<Receipt> Send(ServerCall call)
    {
        var (round, idempotencyKey) = (call.Get(_round), call.Get(_idempotencyKey));
        if (idempotencyKey.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            throw new CommandException("--idempotency-key must be printable ASCII.");
        }

        return (call.Get(_amount), call.Get(_withdraw), call.Get(_show)) switch
        {
            ({ } amount, false, false) => call.Client.BidAsync(round, Amount(amount), idempotencyKey, call.Cancel),
            (null, true, false) => call.Client.WithdrawAsync(round, idempotencyKey, call.Cancel),
            (null, false, true) => call.Client.GetMyBidAsync(round, call.Cancel),
            _ => throw new CommandException("Give one of an amount, --withdraw and --show."),
        };
    }

    private static string Describe(Receipt receipt, OutputFile? file) =>
        TerminalText.Lines([
            $"The {(receipt.Amount is null ? "withdrawal" : $"bid of {receipt.Amount}")} by '{receipt.Bidder}' "
                + $"is entry {receipt.Index} of round '{receipt.Round}'.",
            file is not null ? $"Its receipt is in {file.Name}."
            : receipt.Amount is null ? "Its receipt was not saved; --receipt FILE does that."
            : $"To keep its receipt: auction bid {receipt.Round} --show --receipt FILE",
        ]);
}
