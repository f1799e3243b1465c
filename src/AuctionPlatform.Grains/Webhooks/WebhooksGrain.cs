using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.ReadModels;
using AuctionPlatform.Storage.Sealing;

namespace AuctionPlatform.Grains.Webhooks;

/// <summary>The cluster's one home for webhooks. It keeps their log, and a courier running for each.</summary>
[Alias("webhooks")]
[GrainInterfaceType("webhooks")]
public interface IWebhooksGrain : IGrainWithStringKey
{
    [Alias("add")]
    Task<Result<WebhookView>> AddAsync(NewWebhook request, string? idempotencyKey);

    [Alias("list")]
    Task<Result<Page<WebhookView>>> ListAsync(string? after, int limit);

    [Alias("remove")]
    Task<Refusal?> RemoveAsync(string id, string? idempotencyKey);

    /// <summary>Starts the couriers if they are not running, or says why they cannot.</summary>
    [Alias("keep-running")]
    Task<Refusal?> KeepRunningAsync();
}

[GrainType("webhooks")]
internal sealed class WebhooksGrain(
    IEventStore store,
    Journal journal,
    MasterKey key,
    Clock clock,
    ReadModelProgress progress,
    DestinationGuard guard,
    WebhookSender sender,
    Couriers couriers
) : Grain, IWebhooksGrain
{
    private static readonly TimeSpan RecordInterval = TimeSpan.FromHours(1);

    private WebhookLog? _log;

    public async Task<Result<WebhookView>> AddAsync(NewWebhook request, string? idempotencyKey)
    {
        if ((WebhookRules.Refuse(request, guard) ?? await LoadAsync()) is { } refusal)
        {
            return refusal;
        }

        // The id follows from the key and the secret from the id, so a repeat after a lost reply gets both again.
        var id = $"wh_{_log!.NameOf(idempotencyKey)}";
        if (await AddUnlessRepeatedAsync(id, request.Url, WebhookRules.TypesOf(request)) is { } failure)
        {
            return failure;
        }

        return View(_log.Live[id]) with
        {
            Secret = $"whsec_{Convert.ToBase64String(sender.SecretOf(id))}",
        };
    }

    public async Task<Result<Page<WebhookView>>> ListAsync(string? after, int limit)
    {
        if (await LoadAsync() is { } refusal)
        {
            return refusal;
        }

        var rest = _log!
            .Live.Values.Where(webhook => string.CompareOrdinal(webhook.Id, after) > 0)
            .OrderBy(webhook => webhook.Id, StringComparer.Ordinal)
            .ToList();
        return new Page<WebhookView>(
            [.. rest.Take(limit).Select(View)],
            rest.Count > limit ? rest[limit - 1].Id : null
        );
    }

    public async Task<Refusal?> RemoveAsync(string id, string? idempotencyKey)
    {
        if (await LoadAsync() is { } refusal)
        {
            return refusal;
        }

        var request = _log!.NameOf(idempotencyKey);
        if (_log.Live.ContainsKey(id))
        {
            return await AppendAsync(new WebhookRemoved(id, clock.Now, request));
        }

        return _log.RemovalOf(id) == request ? null : WebhookRules.Unknown(id);
    }

    public async Task<Refusal?> KeepRunningAsync()
    {
        if (await LoadAsync() is { } refusal)
        {
            return refusal;
        }

        var moved = _log!.Live.Values.FirstOrDefault(webhook =>
            clock.Now - webhook.ReachedAt >= RecordInterval && couriers[webhook.Id].Position > webhook.Position
        );
        return moved is null
            ? null
            : await AppendAsync(new WebhookReached(moved.Id, clock.Now, couriers[moved.Id].Position));
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        couriers.StopAsync();

    private WebhookView View(Webhook webhook) =>
        new(webhook.Id, webhook.Url, webhook.Types, webhook.CreatedAt, couriers[webhook.Id]);

    private async Task<Refusal?> AddUnlessRepeatedAsync(string id, string url, string[] types)
    {
        if (_log!.Live.TryGetValue(id, out var known))
        {
            var isRepeat = known.Url == url && known.Types.SequenceEqual(types);
            return isRepeat ? null : WebhookRules.KeyReused;
        }

        if (_log.RemovalOf(id) is not null)
        {
            return WebhookRules.KeyReused;
        }

        if (_log.Live.Count >= ApiLimits.Webhooks)
        {
            return WebhookRules.TooMany;
        }

        try
        {
            return await AppendAsync(new WebhookAdded(id, clock.Now, types, (await progress.LagAsync()).Latest), url);
        }
        catch (Exception outage) when (Database.IsOutage(outage))
        {
            return Refusals.DatabaseAway;
        }
    }

    private async Task<Refusal?> AppendAsync(WebhookEntry entry, string? url = null)
    {
        var log = _log!;
        _log = null;
        return await log.AppendAsync(journal, entry, url) ? await LoadAsync(log) : Refusals.NotConfirmed;
    }

    /// <summary>Leaves the log in memory only once the couriers match it.</summary>
    private async Task<Refusal?> LoadAsync(WebhookLog? log = null)
    {
        try
        {
            if (_log is null)
            {
                log ??= await WebhookLog.ReadAsync(store, key);
                await couriers.MatchAsync(log.Live);
                _log = log;
            }

            return null;
        }
        catch (DamagedStreamException damage)
        {
            return Refusals.Damaged(ErrorCodes.WebhooksDamaged, "the webhooks", damage);
        }
        catch (Exception outage) when (Database.IsOutage(outage))
        {
            return Refusals.DatabaseAway;
        }
    }
}
