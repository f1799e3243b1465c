using System.Collections.Concurrent;
using Npgsql;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// The terms of large rounds, read once and shared by every list that shows them. One list reads at a time, so however
/// many are asked for, they take one connection, one thread and one copy.
/// </summary>
internal sealed class LargeTermsCache(NpgsqlDataSource source) : IDisposable
{
    private readonly ConcurrentDictionary<RowVersion, ListedTerms> _kept = new();
    private readonly Queue<(RowVersion Row, long Bytes)> _oldestFirst = new();
    private readonly SemaphoreSlim _reading = new(1);
    private long _keptBytes;

    /// <summary>The terms of these rows, by position. One that a rebuild has just removed is left out.</summary>
    public async Task<Dictionary<long, ListedTerms>> GetAsync(IReadOnlyCollection<RowVersion> rows)
    {
        Dictionary<long, ListedTerms> found = [];
        if (Collect(rows, found).Count == 0)
        {
            return found;
        }

        await _reading.WaitAsync();
        try
        {
            // The list that was reading may have wanted the same ones.
            await ReadAsync(Collect(rows, found), found);
            return found;
        }
        finally
        {
            _reading.Release();
        }
    }

    public void Dispose() => _reading.Dispose();

    /// <summary>
    /// Adds those that are kept to <paramref name="found"/>, and returns the positions still missing.
    /// </summary>
    private List<long> Collect(IReadOnlyCollection<RowVersion> rows, Dictionary<long, ListedTerms> found)
    {
        foreach (var row in rows)
        {
            if (_kept.TryGetValue(row, out var terms))
            {
                found[row.Position] = terms;
            }
        }

        return [.. rows.Select(row => row.Position).Where(position => !found.ContainsKey(position))];
    }

    private async Task ReadAsync(List<long> positions, Dictionary<long, ListedTerms> found)
    {
        if (positions.Count == 0)
        {
            return;
        }

        var read = await source.ListAsync(
            "select position, xmin::text, opened, amendments from auction.rounds where position = any ($1)",
            [positions],
            row => (Row: new RowVersion(row.GetInt64(0), row.GetString(1)), Terms: ListedTerms.Read(row, 2))
        );
        foreach (var (row, terms) in read)
        {
            found[row.Position] = terms;
            Keep(row, terms);
        }
    }

    private void Keep(RowVersion row, ListedTerms terms)
    {
        if (!_kept.TryAdd(row, terms))
        {
            return;
        }

        _keptBytes += terms.Bytes;
        while (_keptBytes > NodeLimits.ListedTermsBytes && _oldestFirst.TryDequeue(out var oldest))
        {
            _kept.TryRemove(oldest.Row, out _);
            _keptBytes -= oldest.Bytes;
        }

        _oldestFirst.Enqueue((row, terms.Bytes));
    }
}

/// <summary>
/// A row of the round list, and the transaction that last wrote it. An amendment or a rebuild makes a new one.
/// </summary>
internal readonly record struct RowVersion(long Position, string WrittenBy);

/// <summary>The part of a listed round that can be large.</summary>
internal sealed record ListedTerms(Opened Opened, AmendmentView[]? Amendments, long Bytes)
{
    /// <summary>Reads the column <c>opened</c>, and <c>amendments</c> after it.</summary>
    public static ListedTerms Read(NpgsqlDataReader row, int column)
    {
        var opened = row.GetFieldValue<byte[]>(column);
        var amendments = row.IsDBNull(column + 1) ? null : row.GetFieldValue<byte[]>(column + 1);
        return new(
            (Opened)EntryText.Read(opened),
            amendments is null ? null : AuctionJson.Read<AmendmentView[]>(amendments),
            opened.Length + (amendments?.Length ?? 0)
        );
    }
}
