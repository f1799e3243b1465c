using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.EventStore.ReadModels;

namespace AuctionPlatform.Server.Webhooks;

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
    StreamServices streams,
    Clock clock,
    ReadModelProgress progress,
    DestinationGuard guard,
    WebhookSender sender,
    Couriers couriers
) : Grain, IWebhooksGrain
{
    private static readonly TimeSpan RecordInterval = TimeSpan.FromHours(1);

    private readonly WebhookLog _log = new(streams);
    private bool _couriersMatch;

    public async Task<Result<WebhookView>> AddAsync(NewWebhook request, string? idempotencyKey)
    {
        if (WebhookRules.Refuse(request, guard) is { } refusal)
        {
            return refusal;
        }

        long position;
        try
        {
            position = (await progress.LagAsync()).Latest;
        }
        catch (Exception outage) when (Database.IsOutage(outage))
        {
            return Refusals.DatabaseAway;
        }

        // The id follows from the key and the secret from the id, so a repeat after a lost reply gets both again.
        var id = $"wh_{_log.NameOf(idempotencyKey)}";
        var added = new WebhookAdded(id, clock.Now, WebhookRules.TypesOf(request), position) { Batch = request.Batch };
        if (await RunAsync(() => _log.Add(added, request.Url)) is { } failure)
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

        var rest = _log
            .Live.Values.Where(webhook => string.CompareOrdinal(webhook.Id, after) > 0)
            .OrderBy(webhook => webhook.Id, StringComparer.Ordinal)
            .ToList();
        return new Page<WebhookView>(
            [.. rest.Take(limit).Select(View)],
            rest.Count > limit ? rest[limit - 1].Id : null
        );
    }

    public Task<Refusal?> RemoveAsync(string id, string? idempotencyKey) =>
        RunAsync(() => _log.Remove(new(id, clock.Now, _log.NameOf(idempotencyKey))));

    public async Task<Refusal?> KeepRunningAsync()
    {
        if (await LoadAsync() is { } refusal)
        {
            return refusal;
        }

        var moved = _log.Live.Values.FirstOrDefault(webhook =>
            clock.Now - webhook.ReachedAt >= RecordInterval && couriers[webhook.Id].Position > webhook.Position
        );
        if (moved is null)
        {
            return null;
        }

        var reached = new WebhookReached(moved.Id, clock.Now, couriers[moved.Id].Position);
        return await RunAsync(() => _log.Live.ContainsKey(moved.Id) ? new(reached) : new());
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        couriers.StopAsync();

    private WebhookView View(Webhook webhook) =>
        new(webhook.Id, webhook.Url, webhook.Types, webhook.CreatedAt, couriers[webhook.Id]) { Batch = webhook.Batch };

    private async Task<Refusal?> RunAsync(Func<Decision<WebhookEntry>> decide)
    {
        _couriersMatch = false;
        return await _log.RunAsync(decide) ?? await LoadAsync();
    }

    /// <summary>Leaves a courier running for each webhook of the log, and no other.</summary>
    private async Task<Refusal?> LoadAsync()
    {
        var refusal = await _log.LoadAsync();
        if (refusal is not null || _couriersMatch)
        {
            return refusal;
        }

        try
        {
            await couriers.MatchAsync(_log.Live);
            _couriersMatch = true;
            return null;
        }
        catch (Exception outage) when (Database.IsOutage(outage))
        {
            return Refusals.DatabaseAway;
        }
    }
}
