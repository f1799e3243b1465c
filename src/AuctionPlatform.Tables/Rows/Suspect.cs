namespace AuctionPlatform.Tables;

internal enum Verdict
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

    public Verdict Judge(bool isBid)
    {
        if (!HasName)
        {
            return Label != TotalLabel.None || IsSum ? Verdict.Total : Verdict.Data;
        }

        if (IsLabelAside)
        {
            return JudgeLabelAside();
        }

        if (!HasNumber)
        {
            return Label > TotalLabel.Mention ? Verdict.Total : Verdict.Data;
        }

        return Label switch
        {
            TotalLabel.Benchmark => Verdict.Total,
            TotalLabel.Heading => JudgeHeading(),
            TotalLabel.Phrase => JudgePhrase(),
            TotalLabel.Word => JudgeWord(isBid),
            TotalLabel.Mention when isBid => JudgeMentionByBidder(),
            TotalLabel.Mention => JudgeMention(),

            // A label in a language that is not listed.
            _ => IsUnlabelledSum || (IsSparse && RowsSummed > 2) ? Verdict.Doubtful : Verdict.Data,
        };
    }

    // An account's total covers campaigns that the report does not show, so it need not be a sum.
    private Verdict JudgeHeading() => IsAtEdge || IsSparse || RowsSummed > 0 ? Verdict.Total : Verdict.Doubtful;

    private Verdict JudgePhrase()
    {
        if (IsSum || IsSparse)
        {
            return Verdict.Total;
        }

        if (IsFull)
        {
            return IsAtEdge || RowsSummed > 0 ? Verdict.Doubtful : Verdict.OddData;
        }

        return RowsSummed > 0 ? Verdict.Total : Verdict.Doubtful;
    }

    private Verdict JudgeWord(bool isBid)
    {
        if (IsSum || (IsSparse && !isBid))
        {
            return Verdict.Total;
        }

        if (IsBelowData || RowsSummed > 0)
        {
            return Verdict.Doubtful;
        }

        var standsAsData = IsSmall || (IsFull && !IsAboveData);
        return standsAsData || (isBid && !IsSparse) ? Verdict.OddData : Verdict.Doubtful;
    }

    private Verdict JudgeMention()
    {
        if (IsSparse && RowsSummed > 0)
        {
            return Verdict.Total;
        }

        if (IsSum || (IsSparse && !IsSmall))
        {
            return Verdict.Doubtful;
        }

        return IsAtEdge && OutweighsAllOthers && !IsFull ? Verdict.OddData : Verdict.Data;
    }

    // Many firms are called Total something, and few people add up rival bids.
    private Verdict JudgeMentionByBidder()
    {
        if (!IsSum)
        {
            return Verdict.Data;
        }

        return IsSparse || IsBelowData ? Verdict.Doubtful : Verdict.OddData;
    }

    private Verdict JudgeLabelAside()
    {
        if (IsSum)
        {
            return IsSparse ? Verdict.Total : Verdict.Doubtful;
        }

        var isStrong = IsSparse || Label >= TotalLabel.Phrase;
        return isStrong && IsBelowData && !IsSmall ? Verdict.Doubtful : Verdict.Data;
    }
}
