using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;

namespace AuctionPlatform.Grains.Webhooks;

/// <summary>One fact about a webhook.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(WebhookAdded), "added")]
[JsonDerivedType(typeof(WebhookReached), "reached")]
[JsonDerivedType(typeof(WebhookRemoved), "removed")]
internal abstract record WebhookEntry(string Id, DateTimeOffset At);

/// <summary>
/// The webhook gets the feed after this position. Its URL may hold a token, so that is the event's sealed part.
/// </summary>
internal sealed record WebhookAdded(string Id, DateTimeOffset At, IReadOnlyList<string> Types, long Position)
    : WebhookEntry(Id, At);

/// <summary>
/// Deliveries have come this far. Backups carry events alone, so this is where a restored database resumes.
/// </summary>
internal sealed record WebhookReached(string Id, DateTimeOffset At, long Position) : WebhookEntry(Id, At);

/// <summary>
/// The webhook is gone. <paramref name="Request"/> recognises a repeat of the request that removed it.
/// </summary>
internal sealed record WebhookRemoved(string Id, DateTimeOffset At, string Request) : WebhookEntry(Id, At);

/// <summary>A registered webhook, and the last position that the log records for it.</summary>
internal sealed record Webhook(
    string Id,
    string Url,
    IReadOnlyList<string> Types,
    DateTimeOffset CreatedAt,
    long Position,
    DateTimeOffset ReachedAt
);

/// <summary>
/// The one stream that holds every webhook, and its fold. After a failed append it must be read again.
/// </summary>
internal sealed class WebhookLog(MasterKey key)
{
    public const string Stream = "webhooks/all";

    private readonly TagChain _chain = new(key, Stream);
    private readonly Dictionary<string, Webhook> _live = [];
    private readonly Dictionary<string, string> _removals = [];

    public IReadOnlyDictionary<string, Webhook> Live => _live;

    /// <exception cref="DamagedStreamException">A row was changed.</exception>
    public static async Task<WebhookLog> ReadAsync(IEventStore store, MasterKey key)
    {
        var log = new WebhookLog(key);
        using var cipher = new StreamCipher(key, Stream);
        foreach (var stored in await store.ReadAsync(Stream))
        {
            log._chain.Accept(stored);
            var entry = AuctionJson.Read<WebhookEntry>(stored.Entry);
            log.Evolve(
                entry,
                entry is WebhookAdded
                    ? Encoding.UTF8.GetString(cipher.Open(log._chain.Size - 1, entry.Id, stored.Secret))
                    : null
            );
        }

        return log;
    }

    /// <summary>The request that removed a webhook, if one did.</summary>
    public string? RemovalOf(string id) => _removals.GetValueOrDefault(id);

    /// <summary>A name for a request: the same for a repeat with the same key, and random without one.</summary>
    public string NameOf(string? idempotencyKey) =>
        Convert.ToHexStringLower(_chain.NameOf(Encoding.UTF8.GetBytes(idempotencyKey ?? Guid.NewGuid().ToString())));

    /// <summary>Whether the entry is known to be stored.</summary>
    public async Task<bool> AppendAsync(Journal journal, WebhookEntry entry, string? url)
    {
        using var cipher = new StreamCipher(key, Stream);
        var appender = journal.AppendTo(Stream, _chain.Size);
        var stored = _chain.Extend(
            new WebhookChanged
            {
                Entry = JsonSerializer.SerializeToUtf8Bytes(entry, AuctionJson.Options),
                Secret = url is null ? null : cipher.Seal(_chain.Size, entry.Id, Encoding.UTF8.GetBytes(url)),
            }
        );
        Evolve(entry, url);
        return await appender.Append([stored]) == Commit.Stored;
    }

    private void Evolve(WebhookEntry entry, string? url)
    {
        switch (entry)
        {
            case WebhookAdded added:
                _live[entry.Id] = new(entry.Id, url!, added.Types, entry.At, added.Position, entry.At);
                break;
            case WebhookReached reached:
                _live[entry.Id] = _live[entry.Id] with { Position = reached.Position, ReachedAt = entry.At };
                break;
            case WebhookRemoved removed:
                _live.Remove(entry.Id);
                _removals[entry.Id] = removed.Request;
                break;
        }
    }
}
