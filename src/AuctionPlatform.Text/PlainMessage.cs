using System.Globalization;
using System.Text.RegularExpressions;

namespace AuctionPlatform.Text;

/// <summary>
/// Puts the API's sentences in the words of the forms. Warnings and reasons are in signed entries, and programs read
/// refusals, so none of those can change at its source.
/// </summary>
public static partial class PlainMessage
{
    private static readonly Dictionary<string, string> Terms = new(StringComparer.OrdinalIgnoreCase)
    {
        ["epsilon"] = "the tolerance",
        ["minBids"] = "the number of bids needed",
        ["maxWinners"] = "the number of winners",
        ["maxWeight"] = "the limit on a bundle's weight",
        ["closesAt"] = "the deadline",
        ["opensAt"] = "the opening",
        ["firmDeadline"] = "a firm deadline",
        ["publicKey"] = "the public key",
    };

    /// <summary>A refusal or a warning, with no name of a field in it.</summary>
    public static string Of(string message)
    {
        var text = ListOfBidders().Replace(Reason(message), "among the invited bidders");
        return Term()
            .Replace(text, match =>
            {
                var words = Terms[match.Groups["term"].Value];
                var article = match.Groups["article"].Value;
                words = article.StartsWith('a') ? words.Replace("the ", article) : words;
                var startsSentence = match.Index == 0 || text.AsSpan(..match.Index).EndsWith(". ");
                return startsSentence ? char.ToUpperInvariant(words[0]) + words[1..] : words;
            });
    }

    /// <summary>Why a round was cancelled. What a person wrote stays as it is.</summary>
    public static string Reason(string reason) => TooFewBids().Replace(reason, "$1, and the round needs $2.");

    /// <summary>The same as <see cref="Of"/>, in parts: each is some text, and the time that follows it.</summary>
    public static IEnumerable<(string Text, DateTimeOffset? Time)> Parts(string message) =>
        Timestamp()
            .Split(Of(message))
            .Chunk(2)
            .Select(pair => pair is [var text, var time] ? Part(text, time) : (pair[0], null));

    public static string WithTimesInUtc(string message) =>
        string.Concat(
            Parts(message)
                .Select(part =>
                    part.Text + part.Time?.ToString("d MMM yyyy, HH:mm:ss 'UTC'", CultureInfo.InvariantCulture)
                )
        );

    // A user's text may only look like a time.
    private static (string, DateTimeOffset?) Part(string text, string time) =>
        DateTimeOffset.TryParse(time, CultureInfo.InvariantCulture, out var at) ? (text, at) : (text + time, null);

    // In quotes it is a user's name for something.
    [GeneratedRegex(
        @"(?<![\w'“`-])(?<article>[Tt]he term |[Tt]he |a |a new )?(?<term>[Ee]psilon|minBids|maxWinners|maxWeight|closesAt|opensAt|firmDeadline|publicKey)(?![\w'”`-])"
    )]
    private static partial Regex Term();

    [GeneratedRegex("in '(roster|invite)'")]
    private static partial Regex ListOfBidders();

    [GeneratedRegex(@"(Too few bids [a-z ]+: \d+), and minBids is (\d+)\.")]
    private static partial Regex TooFewBids();

    [GeneratedRegex(@"([0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:.]{8,16}Z)")]
    private static partial Regex Timestamp();
}
