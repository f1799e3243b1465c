using Marten;

namespace AuctionPlatform.Storage.ReadModels;

/// <summary>Many rows travel as one array for each column, which <c>unnest</c> turns back into rows.</summary>
internal static class Columns
{
    public static TValue[] Column<TRow, TValue>(this List<TRow> rows, Func<TRow, TValue> value) =>
        [.. rows.Select(value)];

    public static void QueueRows<TRow>(
        this IDocumentOperations operations,
        string sql,
        List<TRow> rows,
        Func<List<TRow>, object[]> columns
    )
    {
        if (rows.Count > 0)
        {
            operations.QueueSqlCommand(sql, columns(rows));
        }
    }
}
