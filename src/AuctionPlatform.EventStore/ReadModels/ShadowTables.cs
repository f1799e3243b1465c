using System.Text.RegularExpressions;
using Marten;
using Marten.Services;
using Npgsql;

namespace AuctionPlatform.EventStore.ReadModels;

/// <summary>
/// A second set of the read models, which a rebuild fills while the first serves. As a session's logger it sees each
/// statement before it is sent, and points it at that set, so that no feature need know of it.
/// </summary>
internal sealed partial class ShadowTables(FeatureTables features) : IMartenSessionLogger
{
    private const string Suffix = "__next";

    /// <summary>Gives the second set the names of the first, once that is dropped.</summary>
    public const string TakeOver = $"""
        do $$ declare name text; begin
          for name in select relname from pg_class
            where relnamespace = 'auction'::regnamespace and relkind in ('r', 'i') and strpos(relname, '{Suffix}') > 0
          loop
            execute format('alter table auction.%I rename to %I', name, replace(name, '{Suffix}', ''));
          end loop;
        end $$
        """;

    private readonly HashSet<string> _tables = [.. features.ReadModelNames];

    public string Recreate => Redirect(features.RecreateReadModels);

    public string Drop => Redirect(features.DropReadModels);

    public string Redirect(string sql) =>
        TableOrNewIndex()
            .Replace(sql, name =>
                name.Groups["index"].Success || _tables.Contains(name.Value) ? name.Value + Suffix : name.Value
            );

    public void OnBeforeExecute(NpgsqlCommand command) => command.CommandText = Redirect(command.CommandText);

    public void OnBeforeExecute(NpgsqlBatch batch)
    {
        foreach (var command in batch.BatchCommands)
        {
            command.CommandText = Redirect(command.CommandText);
        }
    }

    public void LogSuccess(NpgsqlCommand command) { }

    public void LogSuccess(NpgsqlBatch batch) { }

    public void LogFailure(NpgsqlCommand command, Exception ex) { }

    public void LogFailure(NpgsqlBatch batch, Exception ex) { }

    public void LogFailure(Exception ex, string message) { }

    public void RecordSavedChanges(IDocumentSession session, IChangeSet commit) { }

    [GeneratedRegex(@"\bauction\.\w+|(?<index>\bcreate (unique )?index (if not exists )?\w+)")]
    private static partial Regex TableOrNewIndex();
}
