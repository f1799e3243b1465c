using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Picks out the rows that may be totals, and gathers the evidence on each.</summary>
internal sealed class Suspects
{
    private readonly List<Row> _rows;
    private readonly Layout _layout;
    private readonly (TotalLabel Kind, int Column)[] _labels;
    private readonly bool[] _isPlain;
    private readonly int _firstPlain;
    private readonly int _lastPlain;
    private readonly RowShape _shape;
    private readonly WrittenNumber?[] _numbers;
    private readonly HashSet<int> _unlabelledSums;

    // Most tables have no suspect, and need none of these.
    private readonly Lazy<List<(DecimalMark Mark, RowSums Sums)>> _sums;

    public Suspects(List<Row> rows, Layout layout)
    {
        _rows = rows;
        _layout = layout;
        _labels = [.. rows.Select(LabelOf)];
        _isPlain = [.. rows.Select((row, i) => _labels[i].Kind == TotalLabel.None && !layout.NameIn(row).IsEmpty)];
        _firstPlain = Array.IndexOf(_isPlain, true);
        _lastPlain = Array.LastIndexOf(_isPlain, true);

        // The last row may be a total in words that are not known, so it sets no example where others can.
        var examples = rows.Count > 3 && _isPlain[^2] ? rows.SkipLast(1) : rows;
        _shape = new RowShape(layout, examples.Where((_, i) => _isPlain[i]));
        _numbers = [.. rows.Select(row => WrittenNumber.Parse(layout.NumberIn(row)))];
        _unlabelledSums = [.. PossibleMarks().SelectMany(UnlabelledSumsUnder)];
        _sums = new(() => [.. Enum.GetValues<DecimalMark>().SelectMany(SumsUnder)]);
    }

    public List<Suspect> All() => [.. Enumerable.Range(0, _rows.Count).Where(IsSuspect).Select(Examine)];

    /// <summary>The decimal mark under which alone the row is a sum, as 1.722 is that of 1.234 and 488.</summary>
    public DecimalMark? MarkShownBy(Suspect total)
    {
        var matching = _sums.Value.FindAll(under => under.Sums.RowsSummedBy(total.Index, onlyPlainSums: false) > 1);
        var marks = matching.Select(under => under.Mark).Distinct().ToList();
        var isExact = matching.Exists(under => under.Sums.IsExactSum(total.Index));
        return marks.Count == 1 && isExact ? marks[0] : null;
    }

    private bool IsSuspect(int index) => !_isPlain[index] || IsSparseLastGood(index) || _unlabelledSums.Contains(index);

    /// <summary>The marks under which the numbers can be read. Where both give the same, one will do.</summary>
    private DecimalMark[] PossibleMarks()
    {
        if (_numbers.Select(number => number?.Shows).FirstOrDefault(mark => mark is not null) is { } shown)
        {
            return [shown];
        }

        return _numbers.Any(number => number is { IsAmbiguous: true })
            ? Enum.GetValues<DecimalMark>()
            : [DecimalMark.Point];
    }

    private IEnumerable<int> UnlabelledSumsUnder(DecimalMark mark) =>
        new UnlabelledSums(_layout, _rows, ValuesUnder(mark), _isPlain).Find();

    private Exact?[] ValuesUnder(DecimalMark mark) =>
        Array.ConvertAll<WrittenNumber?, Exact?>(_numbers, number => number?.Under(mark));

    private bool IsSparseLastGood(int index) =>
        _layout.Kind == TableKind.Goods
        && index == _rows.Count - 1
        && _shape.IsSparse(_rows[index], _layout.NameColumn);

    /// <summary>The row's surest label. A mere mention counts only where a label would stand.</summary>
    private (TotalLabel Kind, int Column) LabelOf(Row row)
    {
        var name = _layout.NameIn(row);
        var ofName = _layout.Kind == TableKind.Bids ? TotalLabels.KindOfBidder(name) : TotalLabels.KindOf(name);
        var best = (Kind: ofName, Column: _layout.NameColumn);
        for (var column = 0; column < row.Cells.Length && best.Kind < TotalLabel.Word; column++)
        {
            if (column == _layout.NameColumn || column == _layout.NumberColumn)
            {
                continue;
            }

            var kind = TotalLabels.KindOf(row[column]);
            if (kind > best.Kind && (kind > TotalLabel.Mention || column == row.FirstFilled))
            {
                best = (kind, column);
            }
        }

        return best;
    }

    private bool IsLabelAside(int index)
    {
        var column = _labels[index].Column;
        return column != _layout.NameColumn && column != _rows[index].FirstFilled;
    }

    private Suspect Examine(int index)
    {
        var row = _rows[index];
        var (label, column) = _labels[index];
        var isFull = _shape.IsFull(row) && column == _layout.NameColumn;
        return new Suspect(index, row, label, column)
        {
            HasName = !_layout.NameIn(row).IsEmpty,
            HasNumber = _layout.NumberIn(row).HasDigit,
            IsLabelAside = IsLabelAside(index),
            RowsSummed = _sums.Value.Max(under => under.Sums.RowsSummedBy(index, onlyPlainSums: isFull)),
            IsSparse = _shape.IsSparse(row, column),
            IsFull = isFull,
            IsAboveData = index < _firstPlain,
            IsBelowData = index >= _lastPlain,
            IsSmall = IsBelow(index, index - 1) && IsBelow(index, index + 1),
            OutweighsAllOthers = _sums.Value.TrueForAll(under => under.Sums.OutweighsAllOthers(index)),
            IsUnlabelledSum = _unlabelledSums.Contains(index),
        };
    }

    private bool IsBelow(int index, int neighbour)
    {
        if (neighbour < 0 || neighbour >= _rows.Count)
        {
            return _rows.Count > 1;
        }

        var (own, other) = (_numbers[index], _numbers[neighbour]);
        return Enum.GetValues<DecimalMark>().All(mark => own?.Under(mark) < other?.Under(mark));
    }

    /// <summary>
    /// A row with a weak label may be data or a subtotal, so the sums are taken with and without those.
    /// </summary>
    private IEnumerable<(DecimalMark, RowSums)> SumsUnder(DecimalMark mark)
    {
        var values = ValuesUnder(mark);
        yield return (mark, new RowSums(_rows, values, _isPlain));

        bool[] mayBeData = [.. _isPlain.Select((isPlain, i) => isPlain || IsWeaklyLabelled(i))];
        if (!mayBeData.SequenceEqual(_isPlain))
        {
            yield return (mark, new RowSums(_rows, values, mayBeData));
        }
    }

    private bool IsWeaklyLabelled(int index) =>
        !_layout.NameIn(_rows[index]).IsEmpty && (_labels[index].Kind == TotalLabel.Mention || IsLabelAside(index));
}
