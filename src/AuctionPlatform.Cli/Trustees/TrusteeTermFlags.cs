using System.CommandLine;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Cli;

/// <summary>The flags of a round's <c>trustees</c> term.</summary>
internal sealed class TrusteeTermFlags
{
    private readonly Option<string?> _ids = Flags.Text(
        "--trustees",
        "ids",
        "Who opens the bids, separated by commas. The node then cannot read them early. It needs --closes-at."
    );
    private readonly Option<int?> _threshold = Flags.Count(
        "--threshold",
        "How many trustees open a bid. The default is the smallest majority."
    );

    private readonly Option<bool> _roundKeys = Flags.Switch(
        "--round-keys",
        "The trustees approve the terms first, with keys for this round. None can then void a bid, and it can be amended."
    );

    public IEnumerable<Option> All => [_ids, _threshold, _roundKeys];

    /// <summary>The term with these flags on top.</summary>
    public TrusteeTerms? Apply(ParseResult call, TrusteeTerms? terms)
    {
        if (call.GetValue(_ids)?.Split(',', StringSplitOptions.TrimEntries) is { } ids)
        {
            var majority = (ids.Length / 2) + 1;
            terms = (terms ?? new(ids, majority)) with { Ids = ids, Threshold = majority, Keys = null };
        }

        if (call.GetValue(_roundKeys))
        {
            terms = (terms ?? throw new CommandException("--round-keys needs --trustees.")) with { RoundKeys = true };
        }

        if (call.GetValue(_threshold) is not { } threshold)
        {
            return terms;
        }

        return terms is null
            ? throw new CommandException("--threshold needs --trustees.")
            : terms with
            {
                Threshold = threshold,
            };
    }
}
