namespace AuctionPlatform.Tables;

internal enum RowKind
{
    Data,

    /// <summary>Data, but a note says so.</summary>
    OddData,
    Doubtful,
    Total,
}

/// <summary>A row that may be a total, and the evidence. No one sign decides: a bidder may be called Total.</summary>
/// <param name="LabelColumn">Where the label is, or else the name.</param>
internal sealed record Suspect(int Index, Row Row, TotalLabel Label, int LabelColumn)
{
    public bool HasName { get; init; }

    public bool HasNumber { get; init; }

    /// <summary>The label is neither the name nor the row's first cell, so it may be a unit or a remark.</summary>
    public bool IsLabelAside { get; init; }

    /// <summary>How many rows add up to its number.</summary>
    public int RowsSummed { get; init; }

    /// <summary>It leaves empty the columns that data fills.</summary>
    public bool IsSparse { get; init; }

    /// <summary>It has text wherever data has.</summary>
    public bool IsFull { get; init; }

    public bool IsAboveData { get; init; }

    public bool IsBelowData { get; init; }

    /// <summary>It is smaller than the rows next to it, so it cannot be their total.</summary>
    public bool IsSmall { get; init; }

    public bool OutweighsAllOthers { get; init; }

    /// <summary>It has no label that is known, but adds up other rows in a way that is hardly chance.</summary>
    public bool IsUnlabelledSum { get; init; }

    public Cell LabelCell => Row[LabelColumn];

    private bool IsSum => RowsSummed > 1;

    private bool IsAtEdge => IsAboveData || IsBelowData;

    public RowKind Judge(bool isBid)
    {
        if (!HasName)
        {
            return Label != TotalLabel.None || IsSum ? RowKind.Total : RowKind.Data;
        }

        if (IsLabelAside)
        {
            return JudgeLabelAside();
        }

        if (!HasNumber)
        {
            return Label > TotalLabel.Mention ? RowKind.Total : RowKind.Data;
        }

        return Label switch
        {
            TotalLabel.Benchmark => RowKind.Total,
            TotalLabel.Heading => JudgeHeading(),
            TotalLabel.Phrase => JudgePhrase(),
            TotalLabel.Word => JudgeWord(isBid),
            TotalLabel.Mention when isBid => JudgeMentionByBidder(),
            TotalLabel.Mention => JudgeMention(),

            // A label in a language that is not listed.
            _ => IsUnlabelledSum || (IsSparse && RowsSummed > 2) ? RowKind.Doubtful : RowKind.Data,
        };
    }

    // An account's total covers campaigns that the report does not show, so it need not be a sum.
    private RowKind JudgeHeading() => IsAtEdge || IsSparse || RowsSummed > 0 ? RowKind.Total : RowKind.Doubtful;

    private RowKind JudgePhrase()
    {
        if (IsSum || IsSparse)
        {
            return RowKind.Total;
        }

        if (IsFull)
        {
            return IsAtEdge || RowsSummed > 0 ? RowKind.Doubtful : RowKind.OddData;
        }

        return RowsSummed > 0 ? RowKind.Total : RowKind.Doubtful;
    }

    private RowKind JudgeWord(bool isBid)
    {
        if (IsSum || (IsSparse && !isBid))
        {
            return RowKind.Total;
        }

        if (IsBelowData || RowsSummed > 0)
        {
            return RowKind.Doubtful;
        }

        var standsAsData = IsSmall || (IsFull && !IsAboveData);
        return standsAsData || (isBid && !IsSparse) ? RowKind.OddData : RowKind.Doubtful;
    }

    private RowKind JudgeMention()
    {
        if (IsSparse && RowsSummed > 0)
        {
            return RowKind.Total;
        }

        if (IsSum || (IsSparse && !IsSmall))
        {
            return RowKind.Doubtful;
        }

        return IsAtEdge && OutweighsAllOthers && !IsFull ? RowKind.OddData : RowKind.Data;
    }

    // Many firms are called Total something, and few people add up rival bids.
    private RowKind JudgeMentionByBidder()
    {
        if (!IsSum)
        {
            return RowKind.Data;
        }

        return IsSparse || IsBelowData ? RowKind.Doubtful : RowKind.OddData;
    }

    private RowKind JudgeLabelAside()
    {
        if (IsSum)
        {
            return IsSparse ? RowKind.Total : RowKind.Doubtful;
        }

        var isStrong = IsSparse || Label >= TotalLabel.Phrase;
        return isStrong && IsBelowData && !IsSmall ? RowKind.Doubtful : RowKind.Data;
    }
}
