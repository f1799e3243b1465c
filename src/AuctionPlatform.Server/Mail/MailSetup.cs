using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace AuctionPlatform.Server.Mail;

public static class MailSetup
{
    /// <summary>Lets a node send mail, if it has settings for that. It needs a <see cref="PublicSite"/> too.</summary>
    public static void AddMail(this IServiceCollection services, MailSettings? settings)
    {
        services.AddSingleton<Outbox>();
        if (settings is not null)
        {
            services.AddSingleton(settings).AddTransient<MailWriter>().AddSingleton<MailStart>();
            services.AddHostedService(provider => provider.GetRequiredService<MailStart>());
        }
    }
}

/// <summary>
/// Fixes where mail begins before the node takes a request, so that no notice falls before that point.
/// </summary>
internal sealed class MailStart(Outbox outbox, Clock clock, IHostApplicationLifetime lifetime) : IHostedService
{
    /// <summary>Until then the node may not know its own port, which the links need.</summary>
    public bool IsListening => lifetime.ApplicationStarted.IsCancellationRequested;

    public Task StartAsync(CancellationToken cancellationToken) => outbox.BeginAsync(clock.Now);

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
