using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server;
using AuctionPlatform.Testing;
using AuctionPlatform.Web;
using Microsoft.Extensions.Logging;

[assembly: AssemblyFixture(typeof(SharedPostgres))]

namespace AuctionPlatform.Cli.Tests;

/// <summary>A real node in this process, with its own database, shared by one class of tests.</summary>
public sealed class RunningNode(SharedPostgres postgres) : IAsyncLifetime
{
    public const string OperatorKey = "the-key-of-the-operator";

    private Node _node = null!;

    public string Database { get; private set; } = "";

    public string Url => new Uri(_node.Urls[0]).ToString();

    public async ValueTask InitializeAsync()
    {
        Database = await postgres.CreateDatabaseAsync();
        var settings = new NodeSettings
        {
            ConnectionString = Database,
            MasterKey = MasterKey.Parse(Convert.ToBase64String(new byte[32])),
            OperatorKey = OperatorKey,
            Urls = "http://127.0.0.1:0",
            LogLevel = LogLevel.Critical,
        };
        _node = await Node.StartAsync(settings, logTo: null, Wait.ReadTimeouts, CancellationToken.None);
    }

    public ValueTask DisposeAsync() => _node.DisposeAsync();

    internal Task<Run> As(string key, params string[] args) =>
        Run.Of(
            Program.Commands(),
            [.. args, "--retry-for", "120"],
            variables: new() { ["AUCTION_URL"] = Url, ["AUCTION_KEY"] = key }
        );

    internal Task<Run> Operator(params string[] args) => As(OperatorKey, args);

    internal async Task<string> NewBidderAsync(string id) =>
        (string)(await Operator("bidders", "create", id, "--json")).Json["key"]!;
}
