using System.CommandLine;
using AuctionPlatform.Audit;

namespace AuctionPlatform.Cli;

/// <summary><c>--terms DIGEST</c>: the terms as the user knows them from elsewhere than the node.</summary>
internal sealed class TermsFlag
{
    public Option<string?> Option { get; } =
        Flags.Text("--terms", "digest", "The digest of the round's terms, as in its notice. Others are refused.");

    public string? Read(ParseResult call)
    {
        try
        {
            return call.GetValue(Option) is { } given ? TermsDigests.Parse(given) : null;
        }
        catch (FormatException error)
        {
            throw new CommandException($"--terms is not a digest. {error.Message}");
        }
    }
}
