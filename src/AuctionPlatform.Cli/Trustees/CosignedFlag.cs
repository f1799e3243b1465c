using System.CommandLine;
using AuctionPlatform.Audit;

namespace AuctionPlatform.Cli;

/// <summary><c>--cosigned K</c>, which counts among the keys of <c>--trustee</c>.</summary>
internal sealed class CosignedFlag
{
    public Option<int?> Option { get; } =
        Flags.Count(
            "--cosigned",
            "So many of the --trustee keys must have cosigned a ledger that holds what is checked."
        );

    public int? Read(ParseResult call, IReadOnlyList<TrusteeKey>? trustees)
    {
        if (call.GetValue(Option) is not { } needed)
        {
            return null;
        }

        if (trustees is null)
        {
            throw new CommandException("--cosigned needs --trustee, with the keys that count.");
        }

        return needed >= 1 && needed <= trustees.Count
            ? needed
            : throw new CommandException($"--cosigned must be from 1 to {trustees.Count}, the number of keys given.");
    }
}
