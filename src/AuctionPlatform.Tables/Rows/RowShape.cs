namespace AuctionPlatform.Tables;

/// <summary>The columns that a table's data fills, beside its names and numbers. A total leaves them empty.</summary>
internal sealed class RowShape
{
    private const int SampledRows = 200;

    private readonly List<int> _textColumns;
    private readonly List<int> _tellingColumns;

    public RowShape(Layout layout, IEnumerable<Row> data)
    {
        var sample = data.Take(SampledRows).ToList();
        bool IsUsuallyFilled(int column) => sample.Count(row => !row[column].IsEmpty) * 10 >= sample.Count * 9;
        var filled = sample.Count < 2 ? [] : layout.OtherColumns.Where(IsUsuallyFilled).ToList();
        _textColumns = filled.FindAll(column => sample.Count(row => row[column].IsNumber) * 2 < sample.Count);

        // A total may well have a sum in each column of numbers, so those tell only where there is no text.
        _tellingColumns = _textColumns.Count > 0 ? _textColumns : filled;
    }

    /// <summary>Whether the row lacks half or more of what data has. Its label does not count as data.</summary>
    public bool IsSparse(Row row, int labelColumn)
    {
        var columns = _tellingColumns.FindAll(column => column != labelColumn);
        var empty = columns.Count(column => row[column].IsEmpty);
        return empty > 0 && empty * 2 >= columns.Count;
    }

    /// <summary>Whether the row has text wherever data has, and that is somewhere.</summary>
    public bool IsFull(Row row) => _textColumns.Count > 0 && _textColumns.TrueForAll(column => !row[column].IsEmpty);
}
