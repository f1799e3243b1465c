using System.CommandLine;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class BidCommand
{
    private readonly Argument<string> _round = RoundCommands.RoundArgument();
    private readonly Argument<string?> _amount = new("amount")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "Your price for one of the round's units, such as a click or an hour.",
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

    private readonly Option<int?> _seen = Flags.Count(
        "--seen",
        "Refuse if your bid changed after the entry with this index. The default is the latest when the command starts."
    );

    private readonly TrusteeFlag _trustees = new("A round that names any other, or none, is refused.");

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
            bid._seen,
            bid._trustees.Option,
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

    /// <summary>The receipt in a file, if there is one and it has an amount.</summary>
    private static Receipt? SavedReceipt(string? path)
    {
        try
        {
            var saved = File.Exists(path) ? AuditFiles.ReadReceipt(File.ReadAllBytes(path)) : null;
            return saved?.Amount is null ? null : saved;
        }
        catch (VerificationException)
        {
            return null;
        }
    }

    private async Task RunAsync(ServerCall call)
    {
        var saved = call.Get(_show) ? SavedReceipt(call.Get(_receipt)) : null;
        using var file = OutputFile.Open(call.Get(_receipt));
        var (sent, round) = await call.WaitAsync("Waiting for the receipt", SendAsync(call));

        // The node's copy has no amount if the bid is sealed to trustees, or an earlier key placed it. It must not take
        // the place of a saved one that has.
        var receipt = sent.Amount is null && saved?.Entry == sent.Entry ? saved : sent;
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

        var trustees = await TrusteesAsync(call, receipt);
        var stake = Stake(call, round, receipt);
        call.Print(receipt, () =>
            call.Get(_receipt) == "-" ? json : TerminalText.Lines([.. Describe(receipt, file), .. stake, .. trustees])
        );
    }

    /// <summary>The receipt and, if this placed a bid, the round that it is in.</summary>
    private async Task<(Receipt, RoundView?)> SendAsync(ServerCall call)
    {
        var id = call.Get(_round);
        var idempotencyKey = call.Get(_idempotencyKey);
        if (idempotencyKey.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            throw new CommandException("--idempotency-key must be printable ASCII.");
        }

        bool[] actions = [call.Get(_amount) is not null, call.Get(_withdraw), call.Get(_show)];
        if (actions.Count(isAsked => isAsked) != 1)
        {
            throw new CommandException("Give one of an amount, --withdraw and --show.");
        }

        if (call.Get(_show))
        {
            return (await call.Client.GetMyBidAsync(id, call.Cancel), null);
        }

        var trustees = _trustees.Read(call.Parsed);
        Exact? amount = call.Get(_amount) is { } text ? Amount(text) : (Exact?)null;
        var round = await call.Client.GetRoundAsync(id, cancel: call.Cancel);
        var seen = call.Get(_seen) ?? round.EntryCount - 1;
        if (amount is null)
        {
            return (await call.Client.WithdrawIfUnchangedAsync(id, seen, idempotencyKey, call.Cancel), null);
        }

        call.Note(Thousands.Check(call.Get(_amount)!, round.Currency, round.Reserve));
        if (round.Trustees is not null || trustees is not null)
        {
            var options = new SealingOptions
            {
                Trustees = trustees,
                Seen = seen,
                IdempotencyKey = idempotencyKey,
            };
            return (await SealedBidding.PlaceAsync(call, id, amount.Value, options), round);
        }

        return (await call.Client.BidIfUnchangedAsync(id, amount.Value, seen, idempotencyKey, call.Cancel), round);
    }

    private async Task<IEnumerable<string>> TrusteesAsync(ServerCall call, Receipt receipt)
    {
        if (receipt.Seed is null)
        {
            return [];
        }

        var panel = await call.Client.GetTrusteePanelAsync(receipt.Round, call.Cancel);
        return panel is null ? [] : SealedBidding.Describe(panel, isPinned: _trustees.Read(call.Parsed) is not null);
    }

    private static string[] Stake(ServerCall call, RoundView? round, Receipt receipt)
    {
        if (round is null || !Exact.TryParse(receipt.Amount, out var amount))
        {
            return [];
        }

        call.Note(StakeReport.Doubt(round, amount));
        return [StakeReport.Of(round, receipt.Bidder, amount)];
    }

    private static string[] Describe(Receipt receipt, OutputFile? file)
    {
        var place = $"by '{receipt.Bidder}' is entry {receipt.Index} of round '{receipt.Round}'.";
        var saved = file is null ? null : $"Its receipt is in {file.Name}.";
        if (EntryText.Read(receipt.Entry) is not BidPlaced bid)
        {
            return [$"The withdrawal {place}", saved ?? "Its receipt was not saved; --receipt FILE does that."];
        }

        if (receipt.Amount is null)
        {
            var reason = bid.Envelope is null
                ? "An earlier key placed it, so its amount stays sealed from this one."
                : "It is sealed to trustees, so only the receipt that you saved then has its amount.";
            return [$"The standing bid {place}", $"{reason} You can replace or withdraw it."];
        }

        var unsaved = bid.Envelope is null
            ? $"To keep its receipt: auction bid {receipt.Round} --show --receipt FILE"
            : "Its receipt was not saved, and the node does not know its seed. For one, bid again with --receipt FILE.";
        return [$"The bid of {receipt.Amount} {place}", saved ?? unsaved];
    }
}
