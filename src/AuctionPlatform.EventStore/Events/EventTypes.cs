using System.Collections.Frozen;
using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Series;

namespace AuctionPlatform.EventStore.Events;

/// <summary>
/// Every type of stored event: one for each type of a round's entry, a packed round's two, and one for each other kind
/// of stream.
/// </summary>
internal static class EventTypes
{
    private static readonly FrozenDictionary<string, EventType> OfEntries = EntryTypes.All.ToFrozenDictionary(
        type => type.Name,
        type => new EventType(typeof(RoundEvent<>).MakeGenericType(type.Record), type.IsProjected)
    );

    public static IReadOnlyList<EventType> All { get; } =
    [
        .. OfEntries.Values,
        new(typeof(Instant.RoundPacked), IsProjected: true),
        new(typeof(Instant.RoundPackEnded), IsProjected: true),
        new(typeof(AccountChanged), IsProjected: true),
        new(typeof(TrusteeAnswered), IsProjected: true),
        new(typeof(BillEntered), IsProjected: true),
        new(typeof(PruneChanged), IsProjected: true),
        new(typeof(RoundsPruned), IsProjected: true),
        new(typeof(SeriesSummed), IsProjected: true),
        new(typeof(SeriesEntered), IsProjected: false),
        new(typeof(DrawsStored), IsProjected: true),
        new(typeof(WebhookChanged), IsProjected: false),
    ];

    public static IEnumerable<EventType> Projected => All.Where(type => type.IsProjected);

    /// <summary>An event of the type that stores this entry, with its text alone.</summary>
    public static StoredEvent NewFor(byte[] entry)
    {
        var name = EntryField.Text(entry, "type"u8) ?? "";
        return NewFor(name, entry);
    }

    /// <summary>The same, for a caller that has the entry and not only its text.</summary>
    public static StoredEvent NewFor(Entry entry) => NewFor(EntryTypes.Of(entry).Name, EntryText.WriteUtf8(entry));

    private static StoredEvent NewFor(string name, byte[] entry)
    {
        var type = OfEntries.GetValueOrDefault(name)
            ?? throw new InvalidOperationException($"'{name}' is not in the table of entry types.");
        var stored = type.New();
        stored.Entry = entry;
        return stored;
    }
}

/// <summary>What Marten must know of one class of <see cref="StoredEvent"/>.</summary>
internal sealed record EventType(Type Class, bool IsProjected)
{
    public string Name => New().Type;

    public StoredEvent New() => (StoredEvent)Activator.CreateInstance(Class)!;

    public JsonConverter NewConverter() =>
        (JsonConverter)Activator.CreateInstance(typeof(StoredEventJson.Converter<>).MakeGenericType(Class))!;
}
