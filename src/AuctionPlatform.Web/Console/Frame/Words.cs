using System.Globalization;
using System.Numerics;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>Numbers and names as pages show them. No figure is rounded.</summary>
internal static class Words
{
    public static string Number(Exact? value) => Grouped(value?.ToString());

    /// <summary>With a currency, at least as many decimal places as a charge has.</summary>
    public static string Figure(Exact? amount, Terms terms) =>
        Number(amount).Split('.') is var parts && amount is not null && terms is { Currency.Length: > 0, Decimals: > 0 }
            ? $"{parts[0]}.{parts.ElementAtOrDefault(1)}".PadRight(parts[0].Length + 1 + terms.Decimals, '0')
            : Number(amount);

    public static string Money(Exact? amount, Terms terms) => $"{Figure(amount, terms)} {terms.Currency}".TrimEnd();

    public static string Charge(string? charge, string? currency) => $"{Grouped(charge)} {currency}".TrimEnd();

    public static string Percent(Exact? ratio) => ratio is { } known ? $"{known * 100}%" : "–";

    public static string NameOf(RoundView round) => string.IsNullOrWhiteSpace(round.Title) ? round.Id : round.Title;

    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : $"{text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)]}…";

    public static Exact Total(IEnumerable<Exact> values) => values.Aggregate(Exact.Zero, (sum, value) => sum + value);

    private static string Grouped(string? digits)
    {
        if (digits is null)
        {
            return "–";
        }

        var sign = digits.StartsWith('-') ? "−" : "";
        var parts = digits.TrimStart('-').Split('.');
        parts[0] = BigInteger
            .Parse(parts[0], CultureInfo.InvariantCulture)
            .ToString("N0", CultureInfo.InvariantCulture);
        return sign + string.Join('.', parts);
    }
}
