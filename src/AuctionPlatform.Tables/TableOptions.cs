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
    /// <summary>Gets one line that says what was read: how many rows, and from which columns.</summary>
    public Action<string> Summarize { get; init; } = _ => { };

    /// <summary>The most goods or bids.</summary>
    public int MaxRows { get; init; } = Limits.GoodsPerSolve;

    /// <summary>A header, or a position from 1, for each of this table's columns that the user named.</summary>
    public IReadOnlyDictionary<TableSetting, string> Columns { get; init; } = new Dictionary<TableSetting, string>();

    /// <summary>The title of a workbook's sheet.</summary>
    public string? Sheet { get; init; }

    /// <summary>The name or number of a code page, for text that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>The rows to leave out, such as <c>4,9-12</c>.</summary>
    public string? SkipRows { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public TotalRows? TotalRows { get; init; }

    public IncompleteRows? IncompleteRows { get; init; }

    public RepeatedIds? Repeats { get; init; }

    public ZeroWeights? ZeroWeights { get; init; }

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
    CapacityColumn,
    BonusColumn,
    CurrencyColumn,
    NameColumn,
    EmailColumn,
    Sheet,
    Encoding,
    DecimalMark,
    TotalRows,
    IncompleteRows,
    SkipRows,
    Repeats,
    ZeroWeights,
}

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>What to do with a row that may be a total.</summary>
public enum TotalRows
{
    Skip,
    Keep,
}

/// <summary>What to do with a row that has no name, or no number.</summary>
public enum IncompleteRows
{
    Refuse,
    Skip,
}

/// <summary>What to do with goods that have one id.</summary>
public enum RepeatedIds
{
    Refuse,
    Sum,
}

/// <summary>What to do with goods of weight 0.</summary>
public enum ZeroWeights
{
    Keep,
    Drop,
}
