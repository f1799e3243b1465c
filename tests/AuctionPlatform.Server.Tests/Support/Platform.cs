using AuctionPlatform.EventStore;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

[assembly: AssemblyFixture(typeof(Platform))]

namespace AuctionPlatform.Server.Tests.Support;

/// <summary>One PostgreSQL and one Chromium for the whole run, and one node for the tests that can share it.</summary>
public sealed class Platform : IAsyncDisposable
{
    private readonly SharedPostgres _postgres = new();
    private readonly Lazy<Task<Chromium>> _chromium = new(Chromium.LaunchAsync);
    private readonly Lazy<Task<string>> _template;
    private readonly Lazy<Task<TestNode>> _shared;

    public Platform()
    {
        NodeProcess.ExpectShortLives();
        _template = new(CreateTemplateAsync);
        _shared = new(async () => await TestNode.StartAsync(await CreateDatabaseAsync()));
    }

    /// <summary>A database with no tables.</summary>
    public Task<string> CreateDatabaseAsync() => _postgres.CreateDatabaseAsync();

    /// <summary>A database as a node's first start with the tests' master key makes it, with a log of its own.</summary>
    public async Task<string> PrepareDatabaseAsync()
    {
        var copy = await _postgres.CopyDatabaseAsync(await _template.Value);
        await TestNode.SqlAsync(
            copy,
            "update auction.identity set log_name = 'auction-' || right(current_database(), 16)"
        );
        return copy;
    }

    /// <summary>A node that other tests use at the same time: choose ids with <see cref="TestNode.NewId"/>, and leave its clock alone.</summary>
    public Task<TestNode> SharedNodeAsync() => _shared.Value;

    /// <summary>A node of the caller's own, on a database with no history.</summary>
    public async Task<TestNode> StartNodeAsync(TimeProvider? time = null) =>
        await TestNode.StartAsync(await PrepareDatabaseAsync(), time);

    internal Task<Chromium> ChromiumAsync() => _chromium.Value;

    public async ValueTask DisposeAsync()
    {
        if (_chromium.IsValueCreated && _chromium.Value.IsCompletedSuccessfully)
        {
            await (await _chromium.Value).DisposeAsync();
        }

        if (_shared.IsValueCreated && _shared.Value.IsCompletedSuccessfully)
        {
            await (await _shared.Value).DisposeAsync();
        }

        await _postgres.DisposeAsync();
    }

    private async Task<string> CreateTemplateAsync()
    {
        var template = await CreateDatabaseAsync();
        await using var database = TestNode.Open(template);
        await Schema.OpenAsync(database, MembershipSchema.Sql);
        return template;
    }
}
