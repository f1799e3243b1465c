namespace AuctionPlatform.Cli;

/// <summary>What the user has said about one table, to settle what the file leaves open.</summary>
/// <param name="Contents">"goods" or "bids", as the flags spell it.</param>
/// <param name="Note">Tells the user of a choice that was made for them.</param>
internal sealed record TableOptions(string Contents, Action<string> Note)
{
    /// <summary>A header, or a position from 1, for each column that the user named.</summary>
    public IReadOnlyDictionary<ColumnKind, string> Columns { get; init; } = new Dictionary<ColumnKind, string>();

    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public TotalRows? TotalRows { get; init; }
}

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>What to do with a row that has a name such as "Total".</summary>
internal enum TotalRows
{
    Skip,
    Keep,
}
