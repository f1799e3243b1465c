using AuctionPlatform.Server.Sending;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Placement;

namespace AuctionPlatform.Server.Mail;

/// <summary>The cluster's one home for the mail's courier.</summary>
[Alias("mail")]
[GrainInterfaceType("mail")]
public interface IMailGrain : IGrainWithStringKey
{
    /// <summary>Starts the courier if it is not running.</summary>
    [Alias("keep-running")]
    Task KeepRunningAsync();
}

/// <summary>Only silos that have a mail server call it, so it starts on one of those.</summary>
[GrainType("mail")]
[PreferLocalPlacement]
internal sealed class MailGrain(Deliveries deliveries, IServiceProvider services) : Grain, IMailGrain
{
    private MailCourier? _courier;

    public async Task KeepRunningAsync()
    {
        if (_courier is not null)
        {
            return;
        }

        var saved = await deliveries.ReadAsync();
        if (services.GetService<MailSettings>() is null || !saved.TryGetValue(Outbox.DeliveryName, out var delivery))
        {
            DeactivateOnIdle();
            return;
        }

        // The settings may be new, so an earlier pause is not waited out.
        _courier = ActivatorUtilities.CreateInstance<MailCourier>(services);
        _courier.Start(delivery with { NextAttemptAt = null });
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        _courier?.DisposeAsync().AsTask() ?? Task.CompletedTask;
}
