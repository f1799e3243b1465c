using System.Globalization;
using System.Numerics;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>Numbers and names as people read them. No figure is rounded unasked.</summary>
public static class Words
{
    private const int ShortNameCharacters = 120;

    public static string Number(Exact? value) => Grouped(value?.ToString());

    /// <summary>With a currency, at least as many decimal places as a charge has.</summary>
    public static string Figure(Exact? amount, Terms terms)
    {
        var written = Number(amount);
        if (amount is null || string.IsNullOrEmpty(terms.Currency) || terms.Decimals == 0)
        {
            return written;
        }

        var parts = written.Split('.');
        var fraction = parts.ElementAtOrDefault(1) ?? "";
        return $"{parts[0]}.{fraction.PadRight(terms.Decimals, '0')}";
    }

    public static string Money(Exact? amount, Terms terms) => $"{Figure(amount, terms)} {terms.Currency}".TrimEnd();

    /// <summary>A sum of money, rounded as a charge is. A price for one unit never is.</summary>
    public static Exact? Rounded(Exact? sum, Terms terms) =>
        sum is { } known ? Exact.Parse(Auctioneer.Charge(terms, known)) : (Exact?)null;

    /// <summary>What an outcome bills in all, which its rounded revenue may pass. Null for a private copy.</summary>
    public static Exact? SumOfCharges(Outcome outcome) =>
        outcome.Revenue is null || outcome.Awards.Any(award => award.Charge is null)
            ? (Exact?)null
            : Total(outcome.Awards.Select(award => Exact.Parse(award.Charge!)));

    public static string RoundedMoney(Exact? sum, Terms terms) => Money(Rounded(sum, terms), terms);

    public static string Charge(string? charge, string? currency) => $"{Grouped(charge)} {currency}".TrimEnd();

    /// <inheritdoc cref="UnitWords.Per"/>
    public static string Per(Terms terms) => UnitWords.Per(terms.Unit);

    /// <inheritdoc cref="UnitWords.One"/>
    public static string One(Terms terms) => UnitWords.One(terms.Unit);

    /// <summary>"1,280 clicks", or "1,280 units".</summary>
    public static string Units(Exact weight, string? unit) => UnitWords.Units(Number(weight), unit);

    /// <summary>"1,280 clicks", or "weight 1,280".</summary>
    public static string Weight(Exact weight, string? unit) => UnitWords.Weight(Number(weight), unit);

    /// <inheritdoc cref="UnitWords.Heading"/>
    public static string WeightHeading(Terms terms) => UnitWords.Heading(terms.Unit);

    public static string Percent(Exact? ratio) => ratio is { } known ? $"{known * 100}%" : "–";

    public static string NameOf(string round, string? title) => string.IsNullOrWhiteSpace(title) ? round : title;

    public static string NameOf(RoundView round) => NameOf(round.Id, round.Title);

    /// <summary>A round's name, cut to fit in a list or a sentence.</summary>
    public static string ShortNameOf(RoundView round) => ShortNameOf(round.Id, round.Title);

    public static string ShortNameOf(string round, string? title) => Shorten(NameOf(round, title), ShortNameCharacters);

    /// <summary>"a", "a and b" or "a, b and c".</summary>
    public static string Listed(IReadOnlyList<string> items) =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}";

    /// <summary>"a, b", or "a, b and 7 more".</summary>
    public static string FirstFew<T>(IReadOnlyCollection<T> items, int most, Func<T, string> nameOf)
    {
        var named = string.Join(", ", items.Take(most).Select(nameOf));
        return items.Count > most ? $"{named} and {Number(items.Count - most)} more" : named;
    }

    public static string Shorten(string text, int length)
    {
        if (text.Length <= length)
        {
            return text;
        }

        var wouldSplitPair = char.IsHighSurrogate(text[length - 1]);
        var end = wouldSplitPair ? length - 1 : length;
        return $"{text[..end]}…";
    }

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
