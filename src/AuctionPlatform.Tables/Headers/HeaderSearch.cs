using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Finds a table's header, which may stand below titles and on any sheet.</summary>
internal sealed class HeaderSearch
{
    public const int SearchedRows = 100;

    private const int BothColumns = 2;

    private readonly Sheet _sheet;
    private readonly TableKind _kind;
    private readonly TableOptions _options;
    private readonly List<Row> _rows;
    private readonly bool[] _holdsValues;
    private readonly int[] _filled;

    private HeaderSearch(Sheet sheet, TableKind kind, TableOptions options)
    {
        _sheet = sheet;
        _kind = kind;
        _options = options;
        _rows = [.. sheet.Rows.Take(SearchedRows + 1)];
        _holdsValues = [.. _rows.Select(row => row.HoldsValue)];
        _filled = [.. _rows.Select(row => row.FilledCount)];
    }

    private IEnumerable<int> Indexes => Enumerable.Range(0, Math.Min(_rows.Count, SearchedRows));

    private int? NumberPosition => Header.Position(_options, _kind.Number);

    public static Header Find(InputFile file, TableKind kind, TableOptions options)
    {
        var ranked = Sheets
            .Of(file, kind.Plural, options, mayBeSpaced: kind.NeedsNumber)
            .Select(sheet => new HeaderSearch(sheet, kind, options).Best())
            .OfType<Candidate>()
            .OrderByDescending(candidate => (candidate.Found, candidate.Fit, candidate.NumbersBelow, candidate.Width))
            .ToList();
        if (ranked.Count == 0)
        {
            throw new InvalidAuctionException(
                $"{file.Name} is empty. It needs the columns {kind.Name.Name} and {kind.Number.Name}."
            );
        }

        if (ranked.Count > 1 && AreTiedWorksheets(ranked[0], ranked[1]))
        {
            throw new InvalidAuctionException(
                $"{ranked[0].Header.Sheet.Name} and {ranked[1].Header.Sheet.Name} could both hold the {kind.Plural}. "
                    + $"Choose with {options.NameOf(TableSetting.Sheet)}."
            );
        }

        return ranked[0].Header;
    }

    private static bool AreTiedWorksheets(Candidate best, Candidate next) =>
        best.Header.Sheet.IsWorksheet && next.Found == BothColumns && next.Fit == best.Fit;

    private static bool IsValue(Cell cell) => cell.IsDash || cell.IsNumber;

    /// <summary>A row whose words name the columns is preferred to one that only stands where a header would.</summary>
    private Candidate? Best()
    {
        if (_rows.Count == 0)
        {
            return null;
        }

        var named = BestNamed(Indexes.Select(index => Rate(index, _rows[index])).Where(CanBeHeader));
        if (named?.Found == BothColumns)
        {
            return named;
        }

        var stacked = BestNamed(Indexes.SelectMany(TwoRowHeaders).Where(CanBeHeader));
        if (stacked?.Found == BothColumns)
        {
            return stacked;
        }

        if (NumberPosition is { } column)
        {
            return named ?? AboveFirstNumber(column);
        }

        return OfLaterTable() ?? named ?? Widest();
    }

    /// <summary>Past the rows that are searched, a header must follow a blank row or a title, and name both columns.</summary>
    private Candidate? OfLaterTable()
    {
        if (_rows.Count <= SearchedRows || !_kind.NeedsNumber)
        {
            return null;
        }

        var previous = _rows[SearchedRows - 1];
        foreach (var row in _sheet.Rows.Skip(SearchedRows))
        {
            var isSetOff = row.Number > previous.Number + 1 || previous.FilledCount == 1;
            previous = row;
            if (
                isSetOff
                && row.FilledCount > 1
                && !row.HoldsValue
                && Rate(SearchedRows, row) is { Found: BothColumns } later
            )
            {
                return later;
            }
        }

        return null;
    }

    private static Candidate? BestNamed(IEnumerable<Candidate> candidates) =>
        candidates.MaxBy(candidate =>
            (candidate.Found, candidate.Fit, candidate.Found == BothColumns ? 0 : candidate.Width)
        );

    private bool CanBeHeader(Candidate candidate)
    {
        if (candidate.Fit == 0)
        {
            return false;
        }

        // A title such as "Bids" is no header.
        if (candidate.Width < 2 && _kind.NeedsNumber)
        {
            return false;
        }

        if (NumberPosition is { } column)
        {
            var title = candidate.Header.Row[column];
            var isTitle = IsYear(title) || !(title.IsBlank || IsValue(title));
            return isTitle && !IsAmongData(candidate.Index) && NumbersFollow(candidate.Index, column);
        }

        // Goods may be numbered, so a header with a column for each can look like data.
        var headsNumbers = candidate.Found == BothColumns && NumbersFollow(candidate.Index, candidate.NumberColumn);
        return headsNumbers || !IsAmongData(candidate.Index);
    }

    private static bool IsYear(Cell cell) => int.TryParse(cell.Text, out var year) && year is >= 1990 and <= 2100;

    /// <summary>A cell such as "Good" does not make a header of a row that has values and a header above it.</summary>
    private bool IsAmongData(int index) =>
        _holdsValues[index]
        && Enumerable.Range(0, index).Any(above => !_holdsValues[above] && _filled[above] >= _filled[index]);

    /// <summary>One row of units or of lesser headers may come between.</summary>
    private bool NumbersFollow(int index, int column)
    {
        var below = _rows.Skip(index + 1).Where(row => !row[column].IsBlank).Take(2).ToList();
        if (below.Count == 0 || HasAnswer(below[0][column]))
        {
            return true;
        }

        var isUnits = below[0].FilledCount < _filled[index];
        return isUnits && below.Count == 2 && HasAnswer(below[1][column]);
    }

    private static bool HasAnswer(Cell cell) => IsValue(cell) || MissingValues.IsMissing(cell);

    /// <summary>
    /// Where cells are merged, one column's name is in the upper row, and another's in the lower or both.
    /// </summary>
    private IEnumerable<Candidate> TwoRowHeaders(int index)
    {
        if (index == 0 || !IsLineOfTitles(index) || !IsLineOfTitles(index - 1))
        {
            yield break;
        }

        var (upper, lower) = (_rows[index - 1], _rows[index]);
        var either = new Cell[Math.Max(upper.Cells.Length, lower.Cells.Length)];
        var both = new Cell[either.Length];
        var group = Cell.Blank;
        for (var column = 0; column < either.Length; column++)
        {
            group = upper[column].IsBlank ? group : upper[column];
            either[column] = lower[column].IsBlank ? upper[column] : lower[column];
            both[column] = lower[column].IsBlank ? upper[column] : Cell.OfText($"{group.Text} {lower[column].Text}");
        }

        yield return Rate(index, lower with { Cells = either });
        yield return Rate(index, lower with { Cells = both });
    }

    private bool IsLineOfTitles(int index) => !_holdsValues[index] && _filled[index] > 1;

    /// <summary>
    /// With no word to go by, the header is the fullest row of text above the data, and may be absent.
    /// </summary>
    private Candidate AboveFirstNumber(int column)
    {
        var firstData = FirstDataRow(column);
        if (firstData < 0)
        {
            return Widest();
        }

        var above = Enumerable.Range(0, firstData).Where(index => CanHead(index, column)).ToList();
        if (above.Count > 0)
        {
            var fullest = above.MaxBy(index => (!_holdsValues[index], _filled[index], index));
            return Rate(fullest, _rows[fullest]);
        }

        var titles = _rows.Take(firstData).TakeWhile(row => row.FilledCount == 1).ToList();
        return Rate(titles.Count - 1, Header.Absent(_sheet, titles, _rows[firstData].Cells.Length, _options));
    }

    private bool CanHead(int index, int column)
    {
        var row = _rows[index];
        var isTitled = !row[column].IsBlank || (_filled[index] > 1 && index == 0 && !_holdsValues[index]);
        return isTitled && !HasAnswer(row[column]);
    }

    /// <summary>A line such as "Project no., 1234" is not data, if a wider row of text follows it.</summary>
    private int FirstDataRow(int column)
    {
        foreach (var index in Indexes.Where(index => LooksLikeNumber(_rows[index][column])))
        {
            var isInTitles = Indexes.Skip(index + 1).Any(below => IsWiderHeader(below, index, column));
            if (!isInTitles)
            {
                return index;
            }
        }

        return -1;
    }

    private bool IsWiderHeader(int below, int index, int column)
    {
        var followsHeader = Enumerable
            .Range(0, index)
            .Any(above => IsLineOfTitles(above) && _filled[above] >= _filled[below]);
        var isWider = IsLineOfTitles(below) && _filled[below] > _filled[index];
        return isWider && !followsHeader && CanHead(below, column) && NumbersFollow(below, column);
    }

    // Also "5k", so that a first row which cannot be read is refused, and not taken for the header.
    private static bool LooksLikeNumber(Cell cell) =>
        cell.IsNumber || (cell.HasDigit && cell.Text.Count(char.IsLetter) < 2 && !char.IsLetter(cell.Text[0]));

    /// <summary>Where no row is a header, the widest makes the most helpful message.</summary>
    private Candidate Widest()
    {
        var widest = Indexes.Where(index => !IsAmongData(index)).MaxBy(index => _filled[index]);
        return Rate(widest, _rows[widest]);
    }

    private Candidate Rate(int index, Row row) =>
        Rate(index, new Header(_sheet, row, _options) { RowsAbove = _rows[..index] });

    private Candidate Rate(int index, Header header)
    {
        var name = header.Best(_kind.Name);
        var number = header.Best(_kind.Number);
        var isTable = header.Row.Cells.Length > 1 || !_kind.NeedsNumber;
        var found = isTable ? Math.Sign(name.Fit) + Math.Sign(number.Fit) : 0;
        var fit = isTable ? FitOfWords(header, _kind.Name, name.Fit) + FitOfWords(header, _kind.Number, number.Fit) : 0;
        var numberColumn = number.Columns.FirstOrDefault(Header.AbsentColumn);
        var numbersBelow = found == 0 ? 0 : _rows.Skip(index + 1).Count(row => row[numberColumn].IsNumber);
        return new Candidate(header, index, found, fit, numberColumn, numbersBelow);
    }

    /// <summary>A position fits every row alike, so only the words that stand there count.</summary>
    private int FitOfWords(Header header, ColumnKind kind, int fit) =>
        Header.Position(_options, kind) is { } column ? kind.Fit(header.Row[column].Text) : fit;

    /// <param name="Found">How many of the two columns it has.</param>
    /// <param name="Fit">How well its words name them.</param>
    /// <param name="NumbersBelow">Tells the right separator from one that only occurs in names.</param>
    private sealed record Candidate(Header Header, int Index, int Found, int Fit, int NumberColumn, int NumbersBelow)
    {
        public int Width => Header.Row.FilledCount;
    }
}
