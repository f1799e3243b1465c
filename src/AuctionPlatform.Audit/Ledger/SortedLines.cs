namespace AuctionPlatform.Audit;

/// <summary>An external merge sort, so that an audit's memory does not grow with the history.</summary>
internal sealed class SortedLines(int linesInMemory = 50_000) : IDisposable
{
    private readonly List<string> _recent = [];
    private readonly List<FileStream> _runs = [];

    /// <summary>Merges sequences that are each in ordinal order.</summary>
    public static IEnumerable<string> Merge(IEnumerable<IEnumerable<string>> sorted)
    {
        var heads = new PriorityQueue<IEnumerator<string>, string>(StringComparer.Ordinal);
        foreach (var lines in sorted)
        {
            Advance(lines.GetEnumerator());
        }

        while (heads.TryDequeue(out var lines, out var least))
        {
            yield return least;
            Advance(lines);
        }

        void Advance(IEnumerator<string> lines)
        {
            if (lines.MoveNext())
            {
                heads.Enqueue(lines, lines.Current);
            }
            else
            {
                lines.Dispose();
            }
        }
    }

    /// <param name="line">It holds no line break.</param>
    public void Add(string line)
    {
        _recent.Add(line);
        if (_recent.Count == linesInMemory)
        {
            Spill();
        }
    }

    /// <summary>Every line, in ordinal order. One reading must end before the next begins.</summary>
    public IEnumerable<string> Read()
    {
        _recent.Sort(StringComparer.Ordinal);
        return Merge([_recent, .. _runs.Select(LinesOf)]);
    }

    /// <summary>The lines split at their tabs, in groups that agree in so many of the first fields.</summary>
    public IEnumerable<List<string[]>> ReadGroups(int keyFields = 1)
    {
        List<string[]> group = [];
        foreach (var fields in Read().Select(line => line.Split('\t')))
        {
            if (group is [var first, ..] && !first.AsSpan(..keyFields).SequenceEqual(fields.AsSpan(..keyFields)))
            {
                yield return group;
                group = [];
            }

            group.Add(fields);
        }

        if (group.Count > 0)
        {
            yield return group;
        }
    }

    public void Dispose() => _runs.ForEach(run => run.Dispose());

    private static IEnumerable<string> LinesOf(FileStream run)
    {
        run.Position = 0;
        using var reader = new StreamReader(run, leaveOpen: true);
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private void Spill()
    {
        // Lines may hold money, and only its owner can read a temporary file.
        var options = new FileStreamOptions { Access = FileAccess.ReadWrite, Options = FileOptions.DeleteOnClose };
        _runs.Add(new(Path.GetTempFileName(), options));
        using var writer = new StreamWriter(_runs[^1], leaveOpen: true);
        _recent.Sort(StringComparer.Ordinal);
        _recent.ForEach(writer.WriteLine);
        _recent.Clear();
    }
}
