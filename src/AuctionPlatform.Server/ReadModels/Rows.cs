using Marten;

namespace AuctionPlatform.Server.ReadModels;

/// <summary>
/// Many rows in one statement. They travel as one array for each column, which <c>unnest</c> turns back into rows.
/// </summary>
internal sealed class Rows<TRow>(IReadOnlyCollection<TRow> rows)
{
    private readonly List<string> _names = [];
    private readonly List<object> _arrays = [];

    /// <summary>The columns' names, with commas between.</summary>
    public string Names => string.Join(", ", _names);

    /// <summary>
    /// The rows as a table named <c>given</c>, for a <c>from</c> or <c>using</c> clause. In a <c>from</c> clause of its
    /// own, <c>unnest</c> would first copy each array into a table.
    /// </summary>
    public string Given => $"(select {string.Join(", ", _names.Select(_ => "unnest(?)"))}) as given ({Names})";

    public Rows<TRow> Column<TValue>(string name, Func<TRow, TValue> value)
    {
        _names.Add(name);
        _arrays.Add(rows.Select(value).ToArray());
        return this;
    }

    public string InsertInto(string table) => $"insert into {table} ({Names}) select {Names} from {Given}";

    public void QueueInsert(IDocumentOperations operations, string table) => Queue(operations, InsertInto(table));

    /// <summary>Queues a statement that uses <see cref="Given"/> once, unless there are no rows.</summary>
    public void Queue(IDocumentOperations operations, string sql)
    {
        if (rows.Count > 0)
        {
            operations.QueueSqlCommand(sql, [.. _arrays]);
        }
    }
}

internal static class Rows
{
    public static Rows<TRow> Of<TRow>(IEnumerable<TRow> rows) => new([.. rows]);
}
