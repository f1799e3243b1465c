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
    public static void Check(ParseResult call, Option<Exact?> flag, string? currency)
    {
        if (call.GetResult(flag)?.Tokens is [.., var token])
        {
            Check(token.Value, currency, reserve: null);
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
            throw new CommandException(
                $"{text} could mean {whole} or {fraction}. Write {whole} or {TypedNumber.Write(fraction)}."
            );
        }

        return $"{text} was read as {fraction}, not as {whole}.";
    }
}
