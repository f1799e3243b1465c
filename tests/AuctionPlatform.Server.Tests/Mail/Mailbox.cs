using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using MimeKit;
using SmtpServer;
using SmtpServer.Authentication;
using SmtpServer.ComponentModel;
using SmtpServer.Mail;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace AuctionPlatform.Server.Tests.Mail;

/// <summary>A real SMTP server on loopback, which needs a login and keeps what it takes.</summary>
internal sealed class Mailbox : IMessageStore, IMailboxFilter, IUserAuthenticator, IAsyncDisposable
{
    public const string Password = "p@ss:word";

    private readonly int _port = LoopbackPorts.Free();
    private readonly ConcurrentQueue<(string To, MimeMessage Message)> _taken = new();
    private CancellationTokenSource _stop = new();
    private Task _running = Task.CompletedTask;

    public string Url => $"smtp://node:{Uri.EscapeDataString(Password)}@127.0.0.1:{_port}";

    /// <summary>What the server answers to these recipients, in place of taking their mail.</summary>
    public ConcurrentDictionary<string, SmtpReplyCode> Refusals { get; } = new();

    /// <summary>The recipients at which the server hangs up.</summary>
    public ConcurrentBag<string> HangsUpAt { get; } = [];

    /// <summary>What the server answers to every recipient, in place of taking its mail.</summary>
    public SmtpResponse? RefusalOfAll { get; set; }

    public void Start()
    {
        var options = new SmtpServerOptionsBuilder()
            .ServerName("localhost")
            .Endpoint(endpoint =>
                endpoint.Endpoint(new(IPAddress.Loopback, _port)).AuthenticationRequired().AllowUnsecureAuthentication()
            )
            .Build();
        var services = new ServiceProvider();
        services.Add((IMessageStore)this);
        services.Add((IMailboxFilter)this);
        services.Add((IUserAuthenticator)this);
        _stop.Dispose();
        _stop = new();
        _running = new SmtpServer.SmtpServer(options, services).StartAsync(_stop.Token);
    }

    public async Task StopAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>The mails to an address. One that a crash repeated has the same id, and counts once.</summary>
    public MimeMessage[] To(string address) =>
        [.. _taken.Where(mail => mail.To == address).Select(mail => mail.Message).DistinctBy(mail => mail.MessageId)];

    public async Task<MimeMessage[]> WaitForAsync(string address, int count)
    {
        await Wait.UntilAsync($"{address} has {count} mails", () => To(address).Length >= count);
        return To(address);
    }

    public async Task<SmtpResponse> SaveAsync(
        ISessionContext context,
        IMessageTransaction transaction,
        ReadOnlySequence<byte> buffer,
        CancellationToken cancellationToken
    )
    {
        using var text = new MemoryStream(buffer.ToArray());
        var message = await MimeMessage.LoadAsync(text, cancellationToken);
        foreach (var to in transaction.To)
        {
            _taken.Enqueue((to.AsAddress(), message));
        }

        return SmtpResponse.Ok;
    }

    public Task<bool> CanAcceptFromAsync(
        ISessionContext context,
        IMailbox from,
        int size,
        CancellationToken cancellationToken
    ) => Task.FromResult(true);

    public Task<bool> CanDeliverToAsync(
        ISessionContext context,
        IMailbox to,
        IMailbox from,
        CancellationToken cancellationToken
    )
    {
        if (HangsUpAt.Contains(to.AsAddress()))
        {
            context.Pipe.Dispose();
        }

        if (RefusalOfAll is { } refusal)
        {
            throw new SmtpResponseException(refusal);
        }

        return Refusals.TryGetValue(to.AsAddress(), out var code)
            ? throw new SmtpResponseException(new(code, $"No mail for {to.AsAddress()}"))
            : Task.FromResult(true);
    }

    public Task<bool> AuthenticateAsync(
        ISessionContext context,
        string user,
        string password,
        CancellationToken cancellationToken
    ) => Task.FromResult((user, password) == ("node", Password));

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _stop.Dispose();
    }
}
