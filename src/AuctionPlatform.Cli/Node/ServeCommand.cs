using System.CommandLine;
using System.Globalization;
using System.Net;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Web;

namespace AuctionPlatform.Cli;

internal sealed class ServeCommand
{
    private const int MostKeepDays = 36_500;

    private static readonly RateLimits DefaultRates = new();

    private readonly StorageFlags _storage = new();
    private readonly Option<string?> _urls = Flags.Text(
        "--urls",
        "url",
        $"Where to serve HTTP; separate several with ';'. Default: {NodeSettings.DefaultUrl}"
    );
    private readonly Option<NodeRole?> _role = Flags.Choice<NodeRole>(
        "--role",
        "A silo holds rounds, a gateway serves the API, and all does both. Default: all"
    );
    private readonly Option<int?> _siloPort = Flags.Count(
        "--silo-port",
        "The port for other silos. Default: a free one"
    );
    private readonly Option<int?> _gatewayPort = Flags.Count(
        "--gateway-port",
        "The port on which this silo serves gateways. Default: a free one"
    );
    private readonly Option<string?> _advertise = Flags.Text(
        "--advertise",
        "ip",
        "The address by which other nodes reach this silo. Default: 127.0.0.1"
    );
    private readonly Option<int?> _operatorRate = Flags.Count(
        "--operator-rate",
        $"Requests a second for the operator and each auditor; 0 for no limit. Default: {DefaultRates.Operator}"
    );
    private readonly Option<int?> _bidderRate = Flags.Count(
        "--bidder-rate",
        $"Requests a second for each bidder; 0 for no limit. Default: {DefaultRates.Bidder}"
    );
    private readonly Option<int?> _keepDays = Flags.Parsed<int>(
        "--keep-days",
        "n",
        $"'auction prune' takes no round that ended less than so many days ago. Default: {NodeSettings.DefaultKeepDays}",
        $"a whole number from 0 to {MostKeepDays}",
        text =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var days) && days <= MostKeepDays
                ? days
                : null
    );
    private readonly Option<LogFormat?> _logFormat = Flags.Choice<LogFormat>(
        "--log-format",
        "The form of the log on standard error. Default: text"
    );
    private readonly NetworksFlag _webhookAllow = new(
        "--webhook-allow",
        "AUCTION_WEBHOOK_ALLOW",
        "An internal network or address that webhooks may reach"
    );
    private readonly NetworksFlag _trustedProxies = new(
        "--trusted-proxies",
        "AUCTION_TRUSTED_PROXIES",
        "The network or address of a proxy whose X-Forwarded- headers are believed"
    );
    private readonly SignOnFlags _signOn = new();
    private readonly MailFlags _mail = new();

    public static Command Create()
    {
        var serve = new ServeCommand();
        var command = new Command("serve", "Run a node.")
            .With(serve._urls)
            .With(serve._storage.Options)
            .With(
                serve._role,
                serve._siloPort,
                serve._gatewayPort,
                serve._advertise,
                serve._operatorRate,
                serve._bidderRate
            )
            .With(serve._keepDays)
            .With(serve._logFormat, serve._webhookAllow.Option, serve._trustedProxies.Option)
            .With(serve._signOn.Options)
            .With(serve._mail.Options);
        command.SetAction(serve.RunAsync);
        return command.WithExamples(
            "auction serve",
            "auction serve --role silo --database \"Host=db;Database=auction;Username=auction\" --advertise 192.0.2.7"
        );
    }

    private async Task RunAsync(ParseResult call, CancellationToken stop)
    {
        var shell = Shell.Of(call);
        var cluster = new ClusterSettings(
            call.GetValue(_role) ?? NodeRole.All,
            call.GetValue(_siloPort),
            call.GetValue(_gatewayPort),
            Advertised(call)
        );
        var webhookAllow = _webhookAllow.Read(call);
        var trustedProxies = _trustedProxies.Read(call);
        var signOn = _signOn.Read(call);
        var (mail, publicUrl) = _mail.Read(call, cluster.Role);
        await using var site = _storage.Read(call);
        if (site.Folder is not null && cluster.Role != NodeRole.All)
        {
            throw new CommandException(
                "A silo or gateway shares its database with other nodes, so --role needs --database."
            );
        }

        site.Claim();
        await using var node = await Node.StartAsync(
            new()
            {
                MasterKey = site.MasterKey(),
                OperatorKey = site.OperatorKey(),
                ConnectionString = await site.StartAsync(stop),
                Urls = call.GetValue(_urls) ?? NodeSettings.DefaultUrl,
                Cluster = cluster,
                LogFormat = call.GetValue(_logFormat) ?? LogFormat.Text,
                WebhookAllow = webhookAllow,
                KeepDays = call.GetValue(_keepDays) ?? NodeSettings.DefaultKeepDays,
                TrustedProxies = trustedProxies,
                SignOn = signOn,
                Mail = mail,
                PublicUrl = publicUrl,
                Rates = new(
                    call.GetValue(_operatorRate) ?? DefaultRates.Operator,
                    call.GetValue(_bidderRate) ?? DefaultRates.Bidder
                ),
            },
            stop
        );

        if (site.Folder is { } folder)
        {
            folder.PublishUrl(Reachable(node.Urls[0]));
            shell.Output.WriteLine($"The database and any generated keys are in {folder.Path}");
        }

        foreach (var url in node.Urls)
        {
            shell.Output.WriteLine($"Listening on {url}");
        }

        await node.RunUntilAsync(stop);
    }

    private static string Reachable(string url) =>
        url.Replace("//0.0.0.0", "//127.0.0.1", StringComparison.Ordinal)
            .Replace("//[::]", "//localhost", StringComparison.Ordinal);

    private IPAddress? Advertised(ParseResult call) =>
        call.GetValue(_advertise) switch
        {
            null => null,
            var text when IPAddress.TryParse(text, out var address) => address,
            var text => throw new CommandException($"--advertise must be an IP address, but is '{text}'."),
        };
}
