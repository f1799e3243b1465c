namespace AuctionPlatform.Tables;

/// <summary>A user's file, upload or pasted text, read whole.</summary>
/// <param name="Name">What messages call it.</param>
public sealed record InputFile(string Name, ReadOnlyMemory<byte> Bytes)
{
    /// <summary>Whether it starts as an xlsx or xls file does.</summary>
    public bool IsWorkbook => IsZip || Bytes.Span is [0xD0, 0xCF, 0x11, 0xE0, ..];

    internal bool IsZip => Bytes.Span.StartsWith("PK\u0003\u0004"u8);

    public bool HasExtension(params string[] extensions) =>
        extensions.Contains(Path.GetExtension(Name), StringComparer.OrdinalIgnoreCase);
}
