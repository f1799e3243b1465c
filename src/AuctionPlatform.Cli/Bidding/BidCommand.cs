using System.CommandLine;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal sealed class BidCommand
{
    private readonly Argument<string> _round = RoundCommands.RoundArgument();
    private readonly BidFlags _flags = new(
        amountHelp: "Your price for one of the round's units, such as a click or an hour.",
        withdrawHelp: "Withdraw your standing bid, and stop one that is still on its way."
    );
    private readonly TrusteeFlag _trustees = new("A round that names any other, or none, is refused.");
    private readonly Option<int?> _threshold = Flags.Count(
        "--threshold",
        "Refuse a round that fewer trustees than this can open."
    );
    private readonly TermsFlag _terms = new();

    public static Command Create()
    {
        var bid = new BidCommand();
        var command = new Command("bid", "Place, replace or withdraw a sealed bid.") { bid._round, bid._flags.Amount };
        command.With(bid._flags.All).With(bid._trustees.Option, bid._threshold, bid._terms.Option);
        return new ServerFlags(command)
            .Bind(command, bid.RunAsync)
            .WithExamples(
                "auction bid spring 2.50 --receipt receipt.json",
                "auction bid tender 41.50 --receipt receipt.json --log-key log.key --trustee trustees.pub --threshold 2",
                "auction bid translations 0.12 --capacity 30000",
                "auction bid spring --withdraw"
            );
    }

    private async Task RunAsync(ServerCall call)
    {
        call = _flags.Begin(call);
        using var file = _flags.OpenReceipt(call);
        if (call.Get(_flags.Amount) is { } written)
        {
            await PlaceAsync(call, written, file);
            return;
        }

        var id = call.Get(_round);
        var asked = call.Get(_flags.Show)
            ? Receipts.CompareAsync(call, file, id, call.Client.GetMyBidAsync(id, call.Cancel))
            : WithdrawOrWarnAsync(call);
        var receipt = Receipts.Save(call, file, await call.WaitAsync(BidFlags.Waiting, asked));
        if (EntryText.Read(receipt.Entry) is Withdrawn { NoBid: true })
        {
            throw new CommandException(
                $"You have no standing bid in round '{receipt.Round}'. Your withdrawal is entry {receipt.Index} all the "
                    + "same, so no earlier bid that is still on its way can land.",
                ExitCodes.Refused
            );
        }

        _flags.Print(call, receipt, Describe(receipt, file));
    }

    private async Task PlaceAsync(ServerCall call, string written, ReceiptFile? file)
    {
        var amount = BidFlags.ParseAmount(written);
        var options = new SealingOptions
        {
            Trustees = _trustees.Read(call.Parsed),
            Threshold = call.Get(_threshold),
            TermsDigest = _terms.Read(call.Parsed),
            Seen = call.Get(_flags.Seen),
            IdempotencyKey = call.Get(_flags.IdempotencyKey),
        };
        var placing = await call.WaitAsync(
            "Reading the terms",
            BidPlacing.PrepareAsync(call, call.Get(_round), options)
        );
        var announcements = _flags.PrintsJson(call) ? call.Shell.Error : call.Shell.Output;
        foreach (var line in placing.Announcement())
        {
            announcements.WriteLine(TerminalText.Harmless(line));
        }

        call.Note(placing.Warning());
        call.Note(Thousands.Check(written, placing.Round.Currency, placing.Round.Reserve));
        var capacity = await _flags.Capacity.ReadAsync(call, placing.Round, amount);
        var sent = await call.WaitAsync(BidFlags.Waiting, placing.PlaceAsync(amount, capacity));
        var receipt = Receipts.Save(call, file, sent);
        await placing.CheckEnteredAsync(receipt);
        _flags.Print(
            call,
            receipt,
            [.. Describe(receipt, file), .. Stake(call, placing.Round, receipt), .. placing.Summary()]
        );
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
        var seen = call.Get(_flags.Seen) ?? (await call.Client.GetRoundAsync(id, cancel: call.Cancel)).EntryCount - 1;
        var once = call.Get(_flags.IdempotencyKey);
        try
        {
            return await call.Client.WithdrawEvenIfNoneAsync(id, seen, once, call.Cancel);
        }
        catch (AuctionApiException early) when (early.Problem.Code == ErrorCodes.UpgradePending.Name)
        {
            return await call.Client.WithdrawIfUnchangedAsync(id, seen, once, call.Cancel);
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
        var saved = file?.Whereabouts;
        if (EntryText.Read(receipt.Entry) is not BidPlaced bid)
        {
            return [$"The withdrawal {place}", saved ?? Receipts.Unsaved];
        }

        if (receipt.Amount is null)
        {
            var reason = bid.Envelope is null
                ? $"An earlier key placed it at {RoundReport.Time(bid.At)}, so its amount stays sealed from this one. "
                    + "'auction activity' shows who saw that key."
                : "It is sealed to trustees, so only the receipt that you saved then has its amount.";
            return [$"The standing bid {place}", $"{reason} You can replace or withdraw it.{file?.OfEarlier}"];
        }

        var unsaved = bid.Envelope is null
            ? $"To keep its receipt: auction bid {receipt.Round} --show --receipt FILE"
            : "Its receipt was not saved, and the node does not know its seed. For one, bid again with --receipt FILE.";
        var capacity = bid.Capacity is null ? "" : $", with a capacity of {bid.Capacity},";
        return [$"The bid of {receipt.Amount}{capacity} {place}", saved ?? unsaved];
    }
}
