using System.Collections.Frozen;
using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Storage.Events;

/// <summary>Every type of stored event: one for each type of a round's entry, and one for each other kind of stream.</summary>
internal static class EventTypes
{
    private static readonly FrozenDictionary<EntryType, EventType> OfEntries = EntryTypes.All.ToFrozenDictionary(
        type => type,
        type => new EventType(typeof(RoundEvent<>).MakeGenericType(type.Record), type.IsProjected)
    );

    public static IReadOnlyList<EventType> All { get; } =
    [
        .. OfEntries.Values,
        new(typeof(AccountChanged), IsProjected: true),
        new(typeof(Trustees.TrusteeAnswered), IsProjected: true),
        new(typeof(WebhookChanged), IsProjected: false),
    ];

    public static IEnumerable<EventType> Projected => All.Where(type => type.IsProjected);

    /// <summary>An empty event of the type that stores this entry.</summary>
    public static StoredEvent NewFor(Entry entry) => OfEntries[EntryTypes.Of(entry)].New();
}

/// <summary>What Marten must know of one class of <see cref="StoredEvent"/>.</summary>
internal sealed record EventType(Type Class, bool IsProjected)
{
    public string Name => New().Type;

    public StoredEvent New() => (StoredEvent)Activator.CreateInstance(Class)!;

    public JsonConverter NewConverter() =>
        (JsonConverter)Activator.CreateInstance(typeof(StoredEventJson.Converter<>).MakeGenericType(Class))!;
}
