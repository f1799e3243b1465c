using System.CommandLine;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>What <c>bid</c> and <c>series bid</c> share: which action is asked for, how it is repeated, and its receipt.</summary>
internal sealed class BidFlags(string amountHelp, string withdrawHelp)
{
    public const string Waiting = "Waiting for the receipt";

    private readonly Option<string?> _receipt = Flags.Text(
        "--receipt",
        "file",
        "Save the receipt, for 'auction verify'. Another entry's receipt in that file is kept beside it."
    );
    private readonly LogKeyFlag _logKey = new("--log-key", isRequired: false);

    public Argument<string?> Amount { get; } =
        new("amount") { Arity = ArgumentArity.ZeroOrOne, Description = amountHelp };

    public Option<bool> Withdraw { get; } = Flags.Switch("--withdraw", withdrawHelp);

    public Option<bool> Show { get; } =
        Flags.Switch("--show", "Fetch the receipt of your standing bid, and change nothing.");

    public Option<string?> IdempotencyKey { get; } =
        Flags.Text("--idempotency-key", "text", "Run again with the same text, the command adds no second entry.");

    public Option<int?> Seen { get; } =
        Flags.Count(
            "--seen",
            "Refuse if your bid changed after the entry with this index. The default is the latest when the command starts."
        );

    public CapacityFlags Capacity { get; } = new();

    public IEnumerable<Option> All => [Withdraw, Show, _receipt, IdempotencyKey, Seen, _logKey.Option, .. Capacity.All];

    public static Exact ParseAmount(string text) =>
        Exact.TryParse(text, out var amount)
            ? amount
            : throw new CommandException(
                $"The amount must be a number such as 2.50, with no currency or thousands separator, but is '{text}'."
            );

    /// <summary>Checks the usage. The call that it returns trusts only <c>--log-key</c>, if that is given.</summary>
    public ServerCall Begin(ServerCall call, bool setsBudget = false)
    {
        if (call.Get(IdempotencyKey).AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            throw new CommandException("--idempotency-key must be printable ASCII.");
        }

        var hasAmount = call.Get(Amount) is not null;
        bool[] actions = [hasAmount, call.Get(Withdraw), call.Get(Show)];
        if (actions.Count(isAsked => isAsked) != 1)
        {
            throw new CommandException("Give one of an amount, --withdraw and --show.");
        }

        if (!hasAmount && (setsBudget || Capacity.AreGiven(call)))
        {
            var limit = setsBudget ? "budget" : "capacity";
            throw new CommandException($"A {limit} is part of a bid, so give your amount with it.");
        }

        return _logKey.ReadIfGiven(call.Parsed) is { } logKey
            ? call with
            {
                Client = call.Client.WithLogKey(logKey),
            }
            : call;
    }

    public ReceiptFile? OpenReceipt(ServerCall call) => ReceiptFile.Open(call.Get(_receipt), call.Shell);

    public bool PrintsJson(ServerCall call) => call.WantsJson || call.Get(_receipt) == "-";

    public void Print(ServerCall call, Receipt receipt, IEnumerable<string> lines) =>
        call.Print(receipt, () => PrintsJson(call) ? JsonText.Of(receipt) : TerminalText.Lines(lines));
}
