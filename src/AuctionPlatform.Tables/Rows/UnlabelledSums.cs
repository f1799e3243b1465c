using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>
/// Finds the rows whose numbers alone say that they are totals, as no list has every word for one.
/// Small and round numbers add up by chance, as 10, 20 and 30 do, so a sum of those needs more evidence.
/// </summary>
/// <param name="values">Each row's number, under one decimal mark.</param>
/// <param name="isPlain">Which rows have a name and no label.</param>
internal sealed class UnlabelledSums(Layout layout, List<Row> rows, Exact?[] values, bool[] isPlain)
{
    private const int SmallestTellingSum = 10;
    private const int TellingRows = 3;

    private readonly List<int> _data =
    [
        .. Enumerable.Range(0, rows.Count).Where(index => isPlain[index] && values[index] is not null),
    ];

    /// <summary>The indexes of those rows. One may be given twice.</summary>
    public IEnumerable<int> Find()
    {
        if (_data.Count < TellingRows)
        {
            return [];
        }

        var whole = _data.Aggregate(Exact.Zero, (sum, index) => sum + ValueOf(index));
        if (HasLabelledTotalOf(whole))
        {
            return [];
        }

        var atEdges = new[] { _data[0], _data[^1] }.Where(index => IsSumOfAllOthers(index, whole));
        return layout.Kind == TableKind.Goods ? [.. atEdges, .. Subtotals(), .. OutlineHeads()] : atEdges;
    }

    /// <summary>Whether people would choose such a number, as they do 60, 375 and 1,200, but not 6,912.</summary>
    private static bool IsRound(Exact value)
    {
        var digits = $"{value}".Replace(".", "").Trim('0');
        return digits.Length < 3 || (digits.Length == 3 && digits[^1] == '5');
    }

    private Exact ValueOf(int index) => values[index].GetValueOrDefault();

    // A total that counts a row shows that the row is data.
    private bool HasLabelledTotalOf(Exact whole) =>
        Enumerable.Range(0, rows.Count).Any(index => !isPlain[index] && RowSums.IsNear(values[index], whole));

    private bool IsSumOfAllOthers(int index, Exact whole)
    {
        var value = ValueOf(index);
        if (!RowSums.IsNear(value, whole - value))
        {
            return false;
        }

        var others = _data.Count(other => ValueOf(other).Sign > 0) - 1;
        var hasTellingRows = others >= TellingRows;

        // Few people add up rival bids, and fewer still above them.
        if (layout.Kind != TableKind.Goods)
        {
            return hasTellingRows && index == _data[^1] && !IsRound(value);
        }

        return IsRound(value) ? hasTellingRows && value >= SmallestTellingSum : others > 1;
    }

    private IEnumerable<int> Subtotals()
    {
        var sums = RunningSums();
        var partWholeTable = sums.Count > 1 && sums[^1].Index == _data[^1];
        return sums.Where(sum => ValueOf(sum.Index) >= SmallestTellingSum)
            .Where(sum => partWholeTable || sum.IsCarried || (sum.Rows >= TellingRows && !IsRound(ValueOf(sum.Index))))
            .SelectMany(sum => Enumerable.Range(sum.Index, sum.IsCarried ? 2 : 1));
    }

    /// <summary>The rows that add up all the data above them, or all since the last such row.</summary>
    private List<Sum> RunningSums()
    {
        var sums = new List<Sum>();
        var all = default(Run);
        var block = default(Run);
        for (var position = 0; position < _data.Count; position++)
        {
            var index = _data[position];
            var value = ValueOf(index);
            if (index > 0 && !isPlain[index - 1])
            {
                block = default;
            }

            if (!all.AddsUpTo(value) && !block.AddsUpTo(value))
            {
                all = all.With(value);
                block = block.With(value);
                continue;
            }

            // The foot of a page is said again at the head of the next, and more rows follow.
            var isCarried = position + 2 < _data.Count && isPlain[index + 1] && values[index + 1] == value;
            sums.Add(new Sum(index, all.AddsUpTo(value) ? all.Rows : block.Rows, isCarried));
            block = default;
            position += isCarried ? 1 : 0;
        }

        return sums;
    }

    /// <summary>In a bill of quantities, item 2 may be the sum of 2.1 and 2.2.</summary>
    private IEnumerable<int> OutlineHeads()
    {
        var parts = new Dictionary<string, Run>();
        foreach (var index in _data)
        {
            var number = OutlineNumber(index);
            if (number.LastIndexOf('.') is > 0 and var point)
            {
                parts[number[..point]] = parts.GetValueOrDefault(number[..point]).With(ValueOf(index));
            }
        }

        return _data.Where(index => parts.GetValueOrDefault(OutlineNumber(index)).AddsUpTo(ValueOf(index)));
    }

    private string OutlineNumber(int index) => layout.NameIn(rows[index]).Text.TrimEnd('.');

    /// <param name="Rows">How many it adds up.</param>
    /// <param name="IsCarried">The next row repeats it.</param>
    private sealed record Sum(int Index, int Rows, bool IsCarried);

    private readonly record struct Run(Exact Total, int Rows)
    {
        // A row of weight 0 adds nothing to the evidence either.
        public Run With(Exact value) => new(Total + value, Rows + value.Sign);

        public bool AddsUpTo(Exact value) => Rows > 1 && RowSums.IsNear(value, Total);
    }
}
