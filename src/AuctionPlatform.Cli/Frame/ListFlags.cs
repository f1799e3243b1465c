using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>Options that take values separated by commas. One that is given twice takes both lists.</summary>
internal static class ListFlags
{
    private delegate bool TryParse<T>(string text, out T value);

    public static Option<Exact[]?> Numbers(string name, string description) =>
        Of(name, description, "numbers such as 0.5,1,2.5", (string text, out Exact value) =>
            Exact.TryParse(text, out value)
        );

    public static Option<int[]?> Counts(string name, string description) =>
        Of(name, description, "whole numbers such as 1,3,5", (string text, out int value) =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out value)
        );

    public static Option<string[]?> Names(string name, string description) =>
        Of(name, description, "names separated by commas", (string text, out string value) =>
        {
            value = text;
            return text.Length > 0;
        });

    private static Option<T[]?> Of<T>(string name, string description, string expected, TryParse<T> tryParse)
    {
        T[]? Parse(ArgumentResult result)
        {
            List<T> values = [];
            foreach (var text in result.Tokens.SelectMany(token => token.Value.Split(',')))
            {
                if (!tryParse(text.Trim(), out var value))
                {
                    result.AddError($"{name} must be {expected}, but holds '{text}'.");
                    return null;
                }

                values.Add(value);
            }

            return [.. values];
        }

        return new Option<T[]?>(name)
        {
            HelpName = "a,b",
            Description = description,
            Arity = ArgumentArity.OneOrMore,
            CustomParser = Parse,
        };
    }
}
