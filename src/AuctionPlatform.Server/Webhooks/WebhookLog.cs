using System.Text;
using System.Text.Json.Serialization;

namespace AuctionPlatform.Server.Webhooks;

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
    : WebhookEntry(Id, At)
{
    public int? Batch { get; init; }
}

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
    DateTimeOffset ReachedAt,
    int? Batch
);

/// <summary>The one stream that holds every webhook, and its fold.</summary>
internal sealed class WebhookLog(StreamServices services) : SealedLog<WebhookEntry>(services, Stream)
{
    public const string Stream = "webhooks/all";

    private readonly MasterKey _key = services.Key;
    private readonly Dictionary<string, Webhook> _live = [];
    private readonly Dictionary<string, string> _removals = [];

    public IReadOnlyDictionary<string, Webhook> Live => _live;

    /// <summary>A name for a request: the same for a repeat with the same key, and random without one.</summary>
    public string NameOf(string? idempotencyKey)
    {
        var request = Encoding.UTF8.GetBytes(idempotencyKey ?? Guid.NewGuid().ToString());
        return Convert.ToHexStringLower(new TagChain(_key, Stream).NameOf(request));
    }

    public Decision<WebhookEntry> Add(WebhookAdded added, string url)
    {
        if (_live.TryGetValue(added.Id, out var known))
        {
            var isRepeat = known.Url == url && known.Types.SequenceEqual(added.Types) && known.Batch == added.Batch;
            return isRepeat ? new Decision<WebhookEntry>() : WebhookRules.KeyReused;
        }

        if (_removals.ContainsKey(added.Id))
        {
            return WebhookRules.KeyReused;
        }

        return _live.Count >= ApiLimits.Webhooks
            ? WebhookRules.TooMany
            : new Decision<WebhookEntry>(added, Encoding.UTF8.GetBytes(url));
    }

    public Decision<WebhookEntry> Remove(WebhookRemoved removed)
    {
        if (_live.ContainsKey(removed.Id))
        {
            return removed;
        }

        var isRepeat = _removals.GetValueOrDefault(removed.Id) == removed.Request;
        return isRepeat ? new Decision<WebhookEntry>() : WebhookRules.Unknown(removed.Id);
    }

    protected override StoredEvent NewEvent() => new WebhookChanged();

    protected override string OwnerOf(WebhookEntry entry) => entry.Id;

    protected override Refusal Damaged(DamagedStreamException cause) =>
        Refusals.Damaged(ErrorCodes.WebhooksDamaged, "the webhooks", cause);

    protected override void Evolve(WebhookEntry entry, byte[]? secret)
    {
        switch (entry)
        {
            case WebhookAdded added:
                var url = Encoding.UTF8.GetString(secret!);
                _live[entry.Id] = new(entry.Id, url, added.Types, entry.At, added.Position, entry.At, added.Batch);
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
