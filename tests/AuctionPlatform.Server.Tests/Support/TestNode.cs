using System.Text;
using System.Text.Json.Nodes;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Testing;
using AuctionPlatform.Web;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Npgsql;

namespace AuctionPlatform.Server.Tests.Support;

/// <summary>A real node in this process: Kestrel on loopback, an Orleans silo, and PostgreSQL.</summary>
public sealed class TestNode(Node node, NodeSettings settings) : IAsyncDisposable
{
    public const string OperatorKey = "the-operator-key-of-the-tests";
    public const string MasterKeyText = "dGhlIG1hc3RlciBrZXkgb2YgdGhlIHRlc3RzLi4uLi4=";

    private static readonly HttpClient Http = new(
        new SocketsHttpHandler
        {
            UseProxy = false,
            UseCookies = false,
            AllowAutoRedirect = false,
        }
    );

    public Node Node => node;

    public Uri Url { get; } = new(node.Urls[0]);

    public string ConnectionString => settings.ConnectionString;

    public AuctionClient Operator => ClientFor(OperatorKey);

    public static Task<TestNode> StartAsync(
        string connectionString,
        TimeProvider? time = null,
        RateLimits? rates = null,
        ReadTimeouts? timeouts = null,
        string masterKey = MasterKeyText
    ) =>
        StartAsync(
            new()
            {
                ConnectionString = connectionString,
                MasterKey = MasterKey.Parse(masterKey),
                OperatorKey = OperatorKey,
                Urls = "http://127.0.0.1:0",
                Time = time ?? TimeProvider.System,
                Rates = rates ?? new(),
                LogLevel = LogLevel.Error,
            },
            timeouts ?? Wait.ReadTimeouts
        );

    public static Task<TestNode> StartAsync(NodeSettings settings) => StartAsync(settings, Wait.ReadTimeouts);

    public static async Task<TestNode> StartAsync(NodeSettings settings, ReadTimeouts timeouts) =>
        new(await Node.StartAsync(settings, new NodeLogs(), timeouts, CancellationToken.None), settings);

    /// <summary>A database with the tests' master key, and no node.</summary>
    public static Database Open(string connectionString) =>
        ServerDatabase.Connect(connectionString, MasterKey.Parse(MasterKeyText), NullLoggerFactory.Instance);

    public static string NewId(string prefix) => $"{prefix}-{Guid.NewGuid():N}";

    /// <summary>A round with a new id, and goods named g1, g2 and so on.</summary>
    public static NewRound Round(params decimal[] weights) =>
        new()
        {
            Id = NewId("round"),
            Mechanism = "round-robin",
            Goods = [.. weights.Select((weight, place) => new Good($"g{place + 1}", weight))],
        };

    public AuctionClient ClientFor(string key) => new(Url, key, Http);

    public async Task<TestAccount> NewBidderAsync(string prefix = "bidder")
    {
        var account = await Operator.CreateBidderAsync(NewId(prefix));
        return new(account.Id, account.Key!, ClientFor(account.Key!));
    }

    public async Task<TestAccount> NewAuditorAsync()
    {
        var account = await Operator.CreateAuditorAsync(NewId("auditor"));
        return new(account.Id, account.Key!, ClientFor(account.Key!));
    }

    /// <summary>One request as an outside program would send it, with no retry.</summary>
    public async Task<RawReply> SendAsync(
        string method,
        string path,
        string? key,
        string? body = null,
        string? idempotencyKey = null
    )
    {
        using var request = new HttpRequestMessage(new(method), new Uri(Url, path));
        request.Headers.Authorization = key is null ? null : new("Bearer", key);
        request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json");
        if (idempotencyKey is not null)
        {
            request.Headers.Add("Idempotency-Key", idempotencyKey);
        }

        using var response = await Http.SendAsync(request);
        return new(
            (int)response.StatusCode,
            await response.Content.ReadAsStringAsync(),
            response.Content.Headers.ContentType?.MediaType,
            response.Headers.RetryAfter?.Delta
        );
    }

    /// <summary>Runs SQL behind the node's back, and returns the first column as text.</summary>
    public Task<List<string>> SqlAsync(string sql) => SqlAsync(ConnectionString, sql);

    public static async Task<List<string>> SqlAsync(string connectionString, string sql)
    {
        var builder = new NpgsqlDataSourceBuilder(connectionString) { ConnectionStringBuilder = { Pooling = false } };
        await using var source = builder.ConfigureTypeLoading(types => types.EnableTypeLoading(false)).Build();
        await using var connection = await source.OpenConnectionAsync();
        await using var command = new NpgsqlCommand(sql, connection) { AllResultTypesAreUnknown = true };
        await using var reader = await command.ExecuteReaderAsync();
        List<string> rows = [];
        while (await reader.ReadAsync())
        {
            rows.Add(reader.IsDBNull(0) ? "" : reader.GetString(0));
        }

        return rows;
    }

    public Task<TestNode> StartGatewayAsync() =>
        StartAsync(
            new NodeSettings
            {
                ConnectionString = settings.ConnectionString,
                MasterKey = settings.MasterKey,
                OperatorKey = settings.OperatorKey,
                Urls = "http://127.0.0.1:0",
                Time = settings.Time,
                LogLevel = settings.LogLevel,
                Cluster = settings.Cluster with { Role = NodeRole.Gateway },
            }
        );

    /// <summary>Stops this node, and starts another on its database.</summary>
    public async Task<TestNode> RestartAsync()
    {
        await DisposeAsync();
        return await StartAsync(settings);
    }

    public ValueTask DisposeAsync() => node.DisposeAsync();
}

public sealed record TestAccount(string Id, string Key, AuctionClient Client);

public sealed record RawReply(int Status, string Text, string? MediaType, TimeSpan? RetryAfter)
{
    public JsonNode Json => JsonNode.Parse(Text)!;

    /// <summary>Asserts that this is a problem of that status and code, whose sentence holds the given words.</summary>
    public void IsProblem(int status, string code, string words = "")
    {
        Assert.True(status == Status, $"Expected {status}, got {Status}: {Text}");
        Assert.Equal(
            ("application/problem+json", code, status),
            (MediaType, (string?)Json["code"], (int?)Json["status"])
        );
        Assert.Contains(words, (string)Json["detail"]!, StringComparison.Ordinal);
    }
}
