using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>What the user has said about one table, to settle what the file leaves open.</summary>
/// <param name="Spell">
/// What a message calls a setting, with the value that it suggests if there is one: a flag, or a form's field.
/// The result follows "with", as in "Choose with …".
/// </param>
/// <param name="Note">Tells the user of a choice that was made for them.</param>
public sealed record TableOptions(Func<TableSetting, string?, string> Spell, Action<string> Note)
{
    /// <summary>The most goods or bids.</summary>
    public int MaxRows { get; init; } = Limits.GoodsPerSolve;

    /// <summary>A header, or a position from 1, for each of this table's columns that the user named.</summary>
    public IReadOnlyDictionary<TableSetting, string> Columns { get; init; } = new Dictionary<TableSetting, string>();

    /// <summary>The title of a workbook's sheet.</summary>
    public string? Sheet { get; init; }

    /// <summary>The name or number of a code page, for text that is not Unicode.</summary>
    public string? Encoding { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public TotalRows? TotalRows { get; init; }

    /// <summary>What the rows are, in the plural.</summary>
    internal string Contents { get; init; } = "";

    internal string NameOf(TableSetting setting, string? value = null) => Spell(setting, value);
}

/// <summary>What a message may ask the user to decide.</summary>
public enum TableSetting
{
    IdColumn,
    WeightColumn,
    BidderColumn,
    AmountColumn,
    QualityColumn,
    Sheet,
    Encoding,
    DecimalMark,
    TotalRows,
}

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>What to do with a row that has a name such as "Total".</summary>
public enum TotalRows
{
    Skip,
    Keep,
}
