using System.CommandLine;
using AuctionPlatform.Audit;

namespace AuctionPlatform.Cli;

/// <summary><c>--trustee KEY</c>, given once for each trustee whose key the user has from the trustee itself.</summary>
internal sealed class TrusteeFlag(string effect)
{
    public Option<string[]> Option { get; } =
        new("--trustee")
        {
            HelpName = "key",
            Description = $"A trustee's public key, or a file of them; repeat it for each. {effect}",
        };

    /// <summary>A key, or the keys in a file: one on each line, among any lines that have spaces in them.</summary>
    public static IReadOnlyList<TrusteeKey> Parse(string given, Shell shell)
    {
        var isFile = File.Exists(given);
        var text = isFile ? InputFiles.ReadText(given, shell) : given;
        var words = text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.Contains(' ', StringComparison.Ordinal))
            .DefaultIfEmpty("");
        try
        {
            return [.. words.Select(TrusteeKey.Parse)];
        }
        catch (FormatException error)
        {
            var fault = isFile ? $"{given} does not hold a trustee's key." : $"'{given}' is neither a key nor a file.";
            throw new CommandException($"{fault} {error.Message} It is the last line of 'auction trustee init'.");
        }
    }

    /// <summary>The keys, or null if the flag was not given.</summary>
    public IReadOnlyList<TrusteeKey>? Read(ParseResult call) =>
        call.GetValue(Option) is { Length: > 0 } given
            ? [.. given.SelectMany(text => Parse(text, Shell.Of(call))).Distinct()]
            : null;
}
