using System.CommandLine;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class BidCommand
{
    private const string Waiting = "Waiting for the receipt";

    private readonly Argument<string> _round = RoundCommands.RoundArgument();
    private readonly Argument<string?> _amount = new("amount")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "Your price for one of the round's units, such as a click or an hour.",
    };
    private readonly Option<bool> _withdraw = Flags.Switch(
        "--withdraw",
        "Withdraw your standing bid, and stop one that is still on its way."
    );
    private readonly Option<bool> _show = Flags.Switch(
        "--show",
        "Fetch the receipt of your standing bid, and change nothing."
    );
    private readonly Option<string?> _receipt = Flags.Text(
        "--receipt",
        "file",
        "Save the receipt, for 'auction verify'. Another entry's receipt in that file is kept beside it."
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
    private readonly Option<int?> _threshold = Flags.Count(
        "--threshold",
        "Refuse a round that fewer trustees than this can open."
    );
    private readonly TermsFlag _terms = new();
    private readonly LogKeyFlag _logKey = new("--log-key", isRequired: false);
    private readonly CapacityFlags _capacity = new();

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
            bid._threshold,
            bid._terms.Option,
            bid._logKey.Option,
        };
        return new ServerFlags(command)
            .Bind(command.With(bid._capacity.All), bid.RunAsync)
            .WithExamples(
                "auction bid spring 2.50 --receipt receipt.json",
                "auction bid tender 41.50 --receipt receipt.json --log-key log.key --trustee trustees.pub --threshold 2",
                "auction bid translations 0.12 --capacity 30000",
                "auction bid spring --withdraw"
            );
    }

    public static Exact Amount(string text) =>
        Exact.TryParse(text, out var amount)
            ? amount
            : throw new CommandException(
                $"The amount must be a number such as 2.50, with no currency or thousands separator, but is '{text}'."
            );

    private async Task RunAsync(ServerCall call)
    {
        CheckUsage(
            call.Get(_amount),
            call.Get(_withdraw),
            call.Get(_show),
            call.Get(_idempotencyKey),
            _capacity.AreGiven(call) ? "A capacity" : null
        );
        if (_logKey.ReadIfGiven(call.Parsed) is { } logKey)
        {
            call = call with { Client = call.Client.WithLogKey(logKey) };
        }

        using var file = ReceiptFile.Open(call.Get(_receipt), call.Shell);
        if (call.Get(_amount) is { } amount)
        {
            await PlaceAsync(call, Amount(amount), file);
            return;
        }

        var sent = await call.WaitAsync(Waiting, call.Get(_show) ? ShowAsync(call, file) : WithdrawOrWarnAsync(call));
        var receipt = file?.Fuller(sent) ?? sent;
        Save(call, file, receipt);
        if (EntryText.Read(receipt.Entry) is Withdrawn { NoBid: true })
        {
            throw new CommandException(
                $"You have no standing bid in round '{receipt.Round}'. Your withdrawal is entry {receipt.Index} all the "
                    + "same, so no earlier bid that is still on its way can land.",
                ExitCodes.Refused
            );
        }

        Print(call, receipt, Describe(receipt, file));
    }

    /// <summary>The limit is the words for one that was given, such as a capacity.</summary>
    public static void CheckUsage(string? amount, bool withdraws, bool shows, string? idempotencyKey, string? limit)
    {
        if (idempotencyKey.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            throw new CommandException("--idempotency-key must be printable ASCII.");
        }

        bool[] actions = [amount is not null, withdraws, shows];
        if (actions.Count(isAsked => isAsked) != 1)
        {
            throw new CommandException("Give one of an amount, --withdraw and --show.");
        }

        if (amount is null && limit is not null)
        {
            throw new CommandException($"{limit} is part of a bid, so give your amount with it.");
        }
    }

    private async Task PlaceAsync(ServerCall call, Exact amount, ReceiptFile? file)
    {
        var options = new SealingOptions
        {
            Trustees = _trustees.Read(call.Parsed),
            Threshold = call.Get(_threshold),
            TermsDigest = _terms.Read(call.Parsed),
            Seen = call.Get(_seen),
            IdempotencyKey = call.Get(_idempotencyKey),
        };
        var placing = await call.WaitAsync(
            "Reading the terms",
            BidPlacing.PrepareAsync(call, call.Get(_round), options)
        );
        var outputIsJson = call.WantsJson || call.Get(_receipt) == "-";
        foreach (var line in placing.Announcement())
        {
            (outputIsJson ? call.Shell.Error : call.Shell.Output).WriteLine(TerminalText.Harmless(line));
        }

        call.Note(placing.Warning());
        call.Note(Thousands.Check(call.Get(_amount)!, placing.Round.Currency, placing.Round.Reserve));
        var capacity = await _capacity.ReadAsync(call, placing.Round, amount);
        var receipt = await call.WaitAsync(Waiting, placing.PlaceAsync(amount, capacity));
        Save(call, file, receipt);
        await placing.CheckEnteredAsync(receipt);
        Print(
            call,
            receipt,
            [.. Describe(receipt, file), .. Stake(call, placing.Round, receipt), .. placing.Summary()]
        );
    }

    private async Task<Receipt> ShowAsync(ServerCall call, ReceiptFile? file)
    {
        var id = call.Get(_round);
        try
        {
            var standing = await call.Client.GetMyBidAsync(id, call.Cancel);
            call.Note(file?.Doubt(id, standing));
            return standing;
        }
        catch (AuctionApiException none) when (none.Problem.Code == ErrorCodes.BidNotFound.Name)
        {
            call.Note(file?.Doubt(id, standing: null));
            throw;
        }
    }

    private async Task<Receipt> WithdrawOrWarnAsync(ServerCall call)
    {
        try
        {
            return await WithdrawAsync(call);
        }
        catch (AuctionApiException none) when (none.Problem.Code == ErrorCodes.BidNotFound.Name)
        {
            call.Note(
                "If a bid of yours was interrupted, it may yet land. Look again with --show before the deadline."
            );
            throw;
        }
    }

    private async Task<Receipt> WithdrawAsync(ServerCall call)
    {
        var id = call.Get(_round);
        var seen = call.Get(_seen) ?? (await call.Client.GetRoundAsync(id, cancel: call.Cancel)).EntryCount - 1;
        var once = call.Get(_idempotencyKey);
        try
        {
            return await call.Client.WithdrawEvenIfNoneAsync(id, seen, once, call.Cancel);
        }
        catch (AuctionApiException early) when (early.Problem.Code == ErrorCodes.UpgradePending.Name)
        {
            return await call.Client.WithdrawIfUnchangedAsync(id, seen, once, call.Cancel);
        }
    }

    private void Print(ServerCall call, Receipt receipt, IEnumerable<string> lines) =>
        call.Print(receipt, () => call.Get(_receipt) == "-" ? JsonText.Of(receipt) : TerminalText.Lines(lines));

    public static void Save(ServerCall call, ReceiptFile? file, Receipt receipt)
    {
        try
        {
            file?.Save(receipt);
        }
        catch (IOException error)
        {
            call.Shell.Output.WriteLine(JsonText.Of(receipt));
            throw new CommandException(
                $"The node took the request, but its receipt, printed here, could not be saved: {error.Message}",
                ExitCodes.Refused
            );
        }
    }

    private static string[] Stake(ServerCall call, RoundView round, Receipt receipt)
    {
        if (!Exact.TryParse(receipt.Amount, out var amount))
        {
            return [];
        }

        call.Note(StakeReport.Doubt(round, amount));
        return [StakeReport.Of(round, (BidPlaced)EntryText.Read(receipt.Entry), amount)];
    }

    private static string[] Describe(Receipt receipt, ReceiptFile? file)
    {
        var place = $"by '{receipt.Bidder}' is entry {receipt.Index} of round '{receipt.Round}'.";
        var kept = file?.KeptAs is { } beside ? $" The one that was there is now {beside}." : "";
        var saved = file is null ? null : $"Its receipt is in {file.Name}.{kept}";
        if (EntryText.Read(receipt.Entry) is not BidPlaced bid)
        {
            return [$"The withdrawal {place}", saved ?? "Its receipt was not saved; --receipt FILE does that."];
        }

        if (receipt.Amount is null)
        {
            var reason = bid.Envelope is null
                ? $"An earlier key placed it at {RoundReport.Time(bid.At)}, so its amount stays sealed from this one. "
                    + "'auction activity' shows who saw that key."
                : "It is sealed to trustees, so only the receipt that you saved then has its amount.";
            return [$"The standing bid {place}", $"{reason} You can replace or withdraw it.{kept}"];
        }

        var unsaved = bid.Envelope is null
            ? $"To keep its receipt: auction bid {receipt.Round} --show --receipt FILE"
            : "Its receipt was not saved, and the node does not know its seed. For one, bid again with --receipt FILE.";
        var capacity = bid.Capacity is null ? "" : $", with a capacity of {bid.Capacity},";
        return [$"The bid of {receipt.Amount}{capacity} {place}", saved ?? unsaved];
    }
}
