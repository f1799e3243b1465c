using System.Globalization;

namespace AuctionPlatform.Server.ReadModels;

/// <summary>
/// Which part of a list ordered by position is wanted. It seeks by key, so a page costs the same at any depth.
/// </summary>
public sealed record Paging(long? After, int Limit, bool NewestFirst = false)
{
    internal long Bound => After ?? (NewestFirst ? long.MaxValue : 0);

    internal string Beyond => NewestFirst ? "<" : ">";

    internal string Order => NewestFirst ? "desc" : "asc";

    /// <summary>Makes a page from rows that were read with one more than the limit.</summary>
    internal Page<T> Cut<T>(List<(long Position, T Item)> rows, bool more = false) =>
        new(
            [.. rows.Take(Limit).Select(row => row.Item)],
            rows.Count > Limit || more
                ? rows[Math.Min(Limit, rows.Count) - 1].Position.ToString(CultureInfo.InvariantCulture)
                : null
        );
}
