using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Mail;

public static class MailSetup
{
    /// <summary>Lets a node send mail, if it has settings for that. It needs a <see cref="PublicSite"/> too.</summary>
    public static void AddMail(this IServiceCollection services, MailSettings? settings)
    {
        services.AddSingleton<Outbox>().AddSingleton<MailQueries>().AddSingleton<MailService>();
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
internal sealed partial class MailStart(
    Outbox outbox,
    Clock clock,
    NodeSettings settings,
    IHostApplicationLifetime lifetime,
    ILogger<MailStart> logger
) : IHostedService
{
    /// <summary>Until then the node may not know its own port, which the links need.</summary>
    public bool IsListening => lifetime.ApplicationStarted.IsCancellationRequested;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        if (settings.PublicUrl is null)
        {
            LogNoPublicUrl();
        }

        return outbox.BeginAsync(clock.Now);
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    [LoggerMessage(LogLevel.Warning, "Links in mail lead to this node's own address. Behind a proxy, set --public-url")]
    private partial void LogNoPublicUrl();
}
