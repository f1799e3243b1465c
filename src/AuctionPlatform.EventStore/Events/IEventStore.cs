namespace AuctionPlatform.EventStore.Events;

/// <summary>Where streams are kept. It is an interface so that tests can make it fail, stall and lie.</summary>
public interface IEventStore
{
    /// <summary>A whole stream; empty if there is none.</summary>
    /// <exception cref="Sealing.DamagedStreamException">Rows are missing or unreadable.</exception>
    Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream);

    /// <summary>Up to <paramref name="count"/> events from index <paramref name="first"/> on.</summary>
    Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, int first, int count);

    /// <summary>
    /// Commits, in one transaction, each write whose stream has the expected size, and returns the names of those
    /// streams. After an exception the transaction may or may not have committed, and may still do so.
    /// </summary>
    Task<IReadOnlySet<string>> WriteAsync(IReadOnlyList<StreamWrite> writes);
}

/// <summary>Events to add to one stream, if it still has <see cref="ExpectedSize"/> of them.</summary>
public sealed class StreamWrite(string stream, int expectedSize)
{
    public string Stream => stream;

    public int ExpectedSize => expectedSize;

    public List<StoredEvent> Events { get; } = [];

    public Alarm Alarm { get; set; }

    /// <summary>The stream's size once it is stored.</summary>
    internal int NewSize => ExpectedSize + Events.Sum(stored => stored.EntriesSkipped + 1);

    /// <summary>Each event's version, which is its entry's index plus 1.</summary>
    internal IEnumerable<int> Versions()
    {
        var version = ExpectedSize;
        foreach (var stored in Events)
        {
            version += stored.EntriesSkipped + 1;
            yield return version;
        }
    }
}

/// <summary>
/// A change to when the sweep wakes a stream's round. It commits with the events, so no deadline is lost. The default
/// changes nothing.
/// </summary>
public readonly record struct Alarm(DateTimeOffset? DueAt, bool Clears = false)
{
    public static Alarm Off => new(null, Clears: true);
}
