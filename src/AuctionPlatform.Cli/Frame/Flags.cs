using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>Options that are null when absent, and that refuse a bad value in a user's words.</summary>
internal static class Flags
{
    public static Option<bool> Switch(string name, string description) => new(name) { Description = description };

    public static Option<string?> Text(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static Option<Exact?> Number(string name, string description) =>
        Parsed<Exact>(name, "number", description, "a number such as 12.5", text =>
            Exact.TryParse(text, out var value) ? value : null
        );

    public static Option<int?> Count(string name, string description) =>
        Parsed<int>(name, "n", description, "a whole number", text =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value) ? value : null
        );

    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>()
            .ToDictionary(value => JsonText.NameOf(value), value => (T?)value, StringComparer.OrdinalIgnoreCase);
        return Parsed(
            name,
            string.Join('|', choices.Keys),
            description,
            $"one of {string.Join(", ", choices.Keys)}",
            choices.GetValueOrDefault
        );
    }

    public static Option<T?> Parsed<T>(
        string name,
        string valueName,
        string description,
        string expected,
        Func<string, T?> parse
    )
        where T : struct
    {
        T? Parse(ArgumentResult result)
        {
            var text = result.Tokens[^1].Value;
            var value = parse(text);
            if (value is null)
            {
                result.AddError($"{name} must be {expected}, but is '{text}'.");
            }

            return value;
        }

        return new Option<T?>(name)
        {
            HelpName = valueName,
            Description = description,
            CustomParser = Parse,
        };
    }

    public static Command With(this Command command, params IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }

        return command;
    }
}
