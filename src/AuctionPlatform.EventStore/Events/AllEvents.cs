using System.Collections.Frozen;
using System.Text.Json;
using Npgsql;

namespace AuctionPlatform.EventStore.Events;

/// <summary>One row of the event table. <see cref="Stored"/> is null if its type is none that a node writes.</summary>
internal sealed record EventRow(
    string Stream,
    long Version,
    long Position,
    DateTimeOffset StoredAt,
    StoredEvent? Stored
);

/// <summary>Walks the whole history, stream by stream, in bounded memory.</summary>
internal static class AllEvents
{
    /// <summary>What <see cref="ReadRow"/> reads.</summary>
    public const string Columns = "stream_id, version, seq_id, timestamp, type, data";

    private const int PageRows = 1_000;

    private const string NextPage = $"""
        select {Columns} from auction.mt_events
        where (stream_id, version) > ($1, $2) order by stream_id, version limit $3
        """;

    private const string OfStreams = $"""
        select {Columns} from auction.mt_events
        where stream_id = any ($1::varchar[]) order by stream_id, version
        """;

    private static readonly FrozenDictionary<string, EventType> Types = EventTypes.All.ToFrozenDictionary(type =>
        type.Name
    );

    /// <summary>The connection is free between pages, so the caller may write on it.</summary>
    public static async IAsyncEnumerable<IReadOnlyList<EventRow>> PagesAsync(NpgsqlConnection connection)
    {
        var page = await ReadPageAsync(connection, "", 0);
        while (page.Count > 0)
        {
            yield return page;
            page = await ReadPageAsync(connection, page[^1].Stream, page[^1].Version);
        }
    }

    /// <summary>The rows of a few short streams, each in order.</summary>
    public static Task<List<EventRow>> OfStreamsAsync(NpgsqlDataSource source, string[] streams) =>
        source.ListAsync(OfStreams, [streams], ReadRow);

    private static async Task<List<EventRow>> ReadPageAsync(NpgsqlConnection connection, string stream, long version)
    {
        await using var command = connection.Command(NextPage, stream, version, PageRows);
        command.CommandTimeout = 0;
        return await command.ListAsync(ReadRow);
    }

    public static EventRow ReadRow(NpgsqlDataReader row) =>
        new(
            row.GetString(0),
            row.GetInt64(1),
            row.GetInt64(2),
            row.GetFieldValue<DateTimeOffset>(3),
            Read(row.GetString(4), row.GetFieldValue<byte[]>(5))
        );

    /// <summary>The event in a row's <c>type</c> and <c>data</c>, or null if no node writes that type.</summary>
    public static StoredEvent? Read(string type, byte[] data)
    {
        if (Types.GetValueOrDefault(type)?.New() is not { } stored)
        {
            return null;
        }

        var reader = new Utf8JsonReader(data);
        reader.Read();
        StoredEventJson.Read(ref reader, stored);
        return stored;
    }
}
