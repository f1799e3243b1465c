namespace AuctionPlatform.Audit;

/// <summary>
/// Base64 with one spelling for each value. The base library also takes spaces and stray bits, which would hide a
/// change.
/// </summary>
internal static class StrictBase64
{
    public static byte[]? Decode(string? text)
    {
        if (text is null)
        {
            return null;
        }

        var buffer = new byte[text.Length / 4 * 3];
        return
            Convert.TryFromBase64String(text, buffer, out var length)
            && Convert.ToBase64String(buffer, 0, length) == text
            ? buffer[..length]
            : null;
    }
}
