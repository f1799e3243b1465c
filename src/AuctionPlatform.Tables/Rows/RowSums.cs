using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Tells whether one row's number is the sum of others, under one decimal mark.</summary>
internal sealed class RowSums
{
    private readonly Exact?[] _values;

    // Over the data among the first i rows.
    private readonly Exact[] _sumBefore;
    private readonly int[] _countBefore;

    // For each row, where the runs of data next to it begin and end.
    private readonly int[] _blockStart;
    private readonly int[] _paragraphStart;
    private readonly int[] _blockEnd;

    /// <param name="isData">Which rows are added up. The others part them into blocks.</param>
    public RowSums(List<Row> rows, Exact?[] values, bool[] isData)
    {
        _values = values;
        _sumBefore = new Exact[rows.Count + 1];
        _countBefore = new int[rows.Count + 1];
        _blockStart = new int[rows.Count];
        _paragraphStart = new int[rows.Count];
        _blockEnd = new int[rows.Count];
        for (var i = 0; i < rows.Count; i++)
        {
            var counts = isData[i] && values[i] is not null;
            _sumBefore[i + 1] = _sumBefore[i] + (counts ? values[i]!.Value : Exact.Zero);
            _countBefore[i + 1] = _countBefore[i] + (counts ? 1 : 0);
            _blockStart[i] = i > 0 && isData[i - 1] ? _blockStart[i - 1] : i;

            // A heading has no number, and a blank row leaves a gap.
            var continues = i > 1 && values[i - 2] is not null && rows[i - 1].Number == rows[i - 2].Number + 1;
            _paragraphStart[i] = continues ? _paragraphStart[i - 1] : Math.Max(i - 1, 0);
        }

        for (var i = rows.Count - 1; i >= 0; i--)
        {
            _blockEnd[i] = i + 1 < rows.Count && isData[i + 1] ? _blockEnd[i + 1] : i + 1;
        }
    }

    /// <summary>The most rows that this one is the sum of: all others, all above, or a run next to it. Or 0.</summary>
    /// <param name="onlyPlainSums">Leaves out the runs that match by chance in a long table of small numbers.</param>
    public int RowsSummedBy(int index, bool onlyPlainSums) =>
        Runs(index, onlyPlainSums)
            .Where(run => IsNear(_values[index], run.Sum))
            .Select(run => run.Count)
            .DefaultIfEmpty()
            .Max();

    public bool IsExactSum(int index) =>
        Runs(index, onlyPlainSums: false).Exists(run => run.Count > 1 && run.Sum == _values[index]);

    public bool OutweighsAllOthers(int index) => AllBut(index) is { Count: > 1 } others && _values[index] >= others.Sum;

    // A spreadsheet adds in binary, and a report adds before it rounds, so a total may be off in its last digits.
    public static bool IsNear(Exact? total, Exact sum) =>
        sum.Sign > 0 && total >= sum * 0.9999m && total <= sum * 1.0001m;

    private List<(Exact Sum, int Count)> Runs(int index, bool onlyPlainSums)
    {
        List<(Exact Sum, int Count)> sums = [AllBut(index), Range(0, index), Range(_blockStart[index], index)];
        if (!onlyPlainSums)
        {
            sums.Add(Range(_paragraphStart[index], index));
            sums.Add(Range(index + 1, _blockEnd[index]));
        }

        return sums;
    }

    private (Exact Sum, int Count) Range(int start, int end) =>
        (_sumBefore[end] - _sumBefore[start], _countBefore[end] - _countBefore[start]);

    private (Exact Sum, int Count) AllBut(int index)
    {
        var (above, below) = (Range(0, index), Range(index + 1, _values.Length));
        return (above.Sum + below.Sum, above.Count + below.Count);
    }
}
