using System.CommandLine;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>
/// Money such as 1.000, which a script means as a fraction and many people as a thousand. It is refused where a
/// thousand is likelier.
/// </summary>
internal static class Thousands
{
    private const int DigitsOfGroup = 3;

    public static void Check(ParseResult call, Option<Exact?> flag, string? currency)
    {
        if (call.GetResult(flag)?.Tokens is [.., var token])
        {
            Check(token.Value, currency, reserve: null);
        }
    }

    /// <summary>For a sum, which unlike a price has no more decimal places than its currency.</summary>
    public static void CheckSum(ParseResult call, Option<Exact?> flag, string? currency)
    {
        if (call.GetResult(flag)?.Tokens is not [.., var token] || CurrencyLabel.Decimals(currency) >= DigitsOfGroup)
        {
            return;
        }

        if (TypedNumber.AsThousands(token.Value) is { } whole)
        {
            throw Ambiguous(token.Value, whole, Exact.Parse(token.Value));
        }
    }

    /// <returns>A note, if the text passes as a fraction but has the other meaning too.</returns>
    public static string? Check(string text, string? currency, Exact? reserve)
    {
        if (TypedNumber.AsThousands(text) is not { } whole || !Exact.TryParse(text, out var fraction))
        {
            return null;
        }

        bool IsOdd(Exact amount) => OddAmount.Find(amount, standing: null, last: null, reserve) is not null;
        if (CurrencyLabel.Decimals(currency) == 0 || (IsOdd(fraction) && !IsOdd(whole)))
        {
            throw Ambiguous(text, whole, fraction);
        }

        return $"{text} was read as {fraction}, not as {whole}.";
    }

    private static CommandException Ambiguous(string text, Exact whole, Exact fraction) =>
        new($"{text} could mean {whole} or {fraction}. Write {whole} or {TypedNumber.Write(fraction)}.");
}
