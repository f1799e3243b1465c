namespace AuctionPlatform.Mechanisms;

/// <summary>
/// How money is totalled over rounds, whose currencies are free text and are stored as they were typed.
/// </summary>
public static class CurrencyLabel
{
    /// <summary>
    /// The spelling that a total is kept under: trimmed, a code of three letters in capitals, and null for none.
    /// Other labels keep their case, which may matter, as in <c>mBTC</c>.
    /// </summary>
    public static string? Normalize(string? label)
    {
        if (string.IsNullOrWhiteSpace(label))
        {
            return null;
        }

        var trimmed = label.Trim();
        var isCode = trimmed.Length == 3 && trimmed.All(char.IsAsciiLetter);
        return isCode ? trimmed.ToUpperInvariant() : trimmed;
    }

    /// <summary>The decimal places of the currency's minor unit in ISO 4217, and 2 for any other label.</summary>
    public static int Decimals(string? label) =>
        Normalize(label) switch
        {
            "BIF" or "CLP" or "DJF" or "GNF" or "ISK" or "JPY" or "KMF" or "KRW" or "PYG" => 0,
            "RWF" or "UGX" or "UYI" or "VND" or "VUV" or "XAF" or "XOF" or "XPF" => 0,
            "BHD" or "IQD" or "JOD" or "KWD" or "LYD" or "OMR" or "TND" => 3,
            "CLF" or "UYW" => 4,
            _ => 2,
        };

    /// <summary>The sum of these charges, with as many decimal places as the finest of them has.</summary>
    public static string SumCharges(IEnumerable<string> charges)
    {
        var sum = Exact.Zero;
        var places = 0;
        foreach (var charge in charges)
        {
            sum += Exact.Parse(charge);
            var point = charge.IndexOf('.', StringComparison.Ordinal);
            places = Math.Max(places, point < 0 ? 0 : charge.Length - point - 1);
        }

        return sum.ToFixed(Math.Max(places, sum.Scale));
    }
}
