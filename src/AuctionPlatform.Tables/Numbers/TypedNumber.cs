using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>One number that a person typed. No neighbour shows its marks, so it must have only one meaning.</summary>
public static class TypedNumber
{
    /// <param name="what">The subject of a message, such as "Your bid".</param>
    /// <param name="currency">The round's, if the number is money. It may then be typed beside the number.</param>
    /// <exception cref="InvalidAuctionException">It has no meaning or two, or is past a limit.</exception>
    public static Exact Read(string text, string what, string? currency = null)
    {
        text = text.Trim();
        if (WrittenNumber.Parse(text) is not { IsPercentage: false, HasFootnote: false } number)
        {
            throw new InvalidAuctionException($"{what} must be a plain number such as 12.5.");
        }

        if (number.Currency is { } typed)
        {
            RequireCurrency(typed, what, currency);
        }

        var value = number.Under(DecimalMark.Point);
        if (number.IsAmbiguous && value.Sign > 0)
        {
            Exact[] meanings = [value, number.Under(DecimalMark.Comma)];
            var (whole, fraction) = (meanings.Max(), meanings.Min());
            throw new InvalidAuctionException(
                $"{text} could mean {whole} or {fraction}. Write {whole} or {Write(fraction)}."
            );
        }

        Validation.CheckNumber(value, what);
        return value;
    }

    /// <summary>1000 for "1.000", which many write for a thousand. Null for a text that has only one meaning.</summary>
    public static Exact? AsThousands(string text) =>
        WrittenNumber.Parse(text) is { IsAmbiguous: true, WithPoint.Sign: > 0 } number ? number.WithComma : null;

    /// <summary>A text that <see cref="Read"/> takes for this value: 1.234 gets a fourth decimal place.</summary>
    public static string Write(Exact? value)
    {
        var text = $"{value}";
        return WrittenNumber.Parse(text) is { IsAmbiguous: true } ? $"{text}0" : text;
    }

    /// <summary>The words that may be typed beside a sum in this currency, its label first.</summary>
    public static IReadOnlyList<string> CurrencyWords(string? currency) =>
        string.IsNullOrWhiteSpace(currency)
            ? []
            : [.. Currency.OfLabel(currency).Spellings().Prepend(currency.Trim()).Distinct()];

    private static void RequireCurrency(Currency typed, string what, string? currency)
    {
        if (string.IsNullOrWhiteSpace(currency))
        {
            throw new InvalidAuctionException($"{what} must be a plain number such as 12.5, with no currency.");
        }

        if (!typed.AgreesWith(Currency.OfLabel(currency)))
        {
            throw new InvalidAuctionException($"{what} is in {typed}, but the round is in {currency.Trim()}.");
        }
    }
}
