using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace AuctionPlatform.Cli;

/// <summary>The node and the libraries name the API's fields. Whoever gave flags is told of those instead.</summary>
internal static partial class FlagNames
{
    /// <summary>The sentence with each field that the command has a flag for named as that flag.</summary>
    public static string In(string sentence, ParseResult call)
    {
        // A JSON file does have those fields.
        var command = call.CommandResult;
        if (command.Children.OfType<ArgumentResult>().Any(IsGivenFile))
        {
            return sentence;
        }

        return FieldOrQuotation()
            .Replace(sentence, match => FlagOf(match.Groups["field"], command.Command) ?? match.Value);
    }

    private static bool IsGivenFile(ArgumentResult given) => given is { Argument.Name: "file", Tokens.Count: > 0 };

    private static string? FlagOf(Group field, Command command)
    {
        if (!field.Success)
        {
            return null;
        }

        var name = $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(field.Value)}";
        return command.Options.FirstOrDefault(flag => flag.Name == name || flag.Aliases.Contains(name))?.Name;
    }

    // Any other quotation is a user's text. It is matched so that nothing inside it is.
    [GeneratedRegex(
        """
            [Tt]he\ parameter\ '(?<field>\w+)'
            | (?<=\bin\ ) '(?<field>roster|invite|voidBids|candidates)'
            | (?<!\w) '[^']*' (?!\w)
            | (?<![\w/\\.-]) ([Tt]he\ term\ )? (?<field>[a-z]+([A-Z][a-z]+)+|Idempotency-Key) (?![\w/\\-]|\.\w)
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex FieldOrQuotation();
}
