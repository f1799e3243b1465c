using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

/// <summary>A real node with its own database, shared by one class of tests.</summary>
public sealed class RunningNode : IAsyncLifetime
{
    public const string OperatorKey = "the-key-of-the-operator";

    private TestPostgres _postgres = null!;
    private NodeProcess _node = null!;

    public string Database { get; private set; } = "";

    public string Url => _node.Url.ToString();

    public async ValueTask InitializeAsync()
    {
        NodeProcess.ExpectShortLives();
        _postgres = await TestPostgres.StartInMemoryAsync();
        Database = await _postgres.CreateDatabaseAsync();
        _node = await NodeProcess.StartAsync(
            ["--database", Database],
            new Dictionary<string, string>
            {
                ["AUCTION_OPERATOR_KEY"] = OperatorKey,
                ["AUCTION_MASTER_KEY"] = Convert.ToBase64String(new byte[32]),
            }
        );

        // The read models start after the node is ready, and a list waits only so long for them.
        await NewBidderAsync("warm-up");
        await Wait.UntilAsync("the read models run", async () =>
            (await Operator("rounds", "list", "--json")).Json["stale"] is null
        );
    }

    public async ValueTask DisposeAsync()
    {
        await _node.DisposeAsync();
        await _postgres.DisposeAsync();
    }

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
