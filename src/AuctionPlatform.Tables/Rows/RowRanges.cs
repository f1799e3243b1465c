using System.Globalization;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Numbers of rows, as a user gives them: <c>4,9-12</c>.</summary>
internal sealed class RowRanges
{
    private const int MaxRanges = 1_000;

    private readonly List<(int First, int Last)> _ranges = [];

    public RowRanges(TableOptions options)
    {
        var parts = (options.SkipRows ?? "").Split(
            ',',
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
        foreach (var part in parts)
        {
            var ends = part.Split('-', 2, StringSplitOptions.TrimEntries);
            var (first, last) = (RowNumber(ends[0]), RowNumber(ends[^1]));
            if (first == 0 || last < first || _ranges.Count == MaxRanges)
            {
                throw new InvalidAuctionException(
                    $"Give up to {MaxRanges} rows or ranges, as in 4,9-12, "
                        + $"with {options.NameOf(TableSetting.SkipRows)}."
                );
            }

            _ranges.Add((first, last));
        }
    }

    public bool Contains(int number)
    {
        foreach (var (first, last) in _ranges)
        {
            if (number >= first && number <= last)
            {
                return true;
            }
        }

        return false;
    }

    private static int RowNumber(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;
}
