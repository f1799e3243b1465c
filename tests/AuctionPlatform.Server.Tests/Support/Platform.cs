using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

[assembly: AssemblyFixture(typeof(Platform))]

namespace AuctionPlatform.Server.Tests.Support;

/// <summary>One PostgreSQL and one Chromium for the whole run, and one node for the tests that can share it.</summary>
public sealed class Platform : IAsyncDisposable
{
    private readonly Lazy<Task<TestPostgres>> _postgres = new(TestPostgres.StartInMemoryAsync);
    private readonly Lazy<Task<Chromium>> _chromium = new(Chromium.LaunchAsync);
    private readonly Lazy<Task<TestNode>> _shared;

    public Platform()
    {
        NodeProcess.ExpectShortLives();
        _shared = new(() => StartNodeAsync());
    }

    public async Task<string> CreateDatabaseAsync() => await (await _postgres.Value).CreateDatabaseAsync();

    /// <summary>A node that other tests use at the same time: choose ids with <see cref="TestNode.NewId"/>, and leave its clock alone.</summary>
    public Task<TestNode> SharedNodeAsync() => _shared.Value;

    /// <summary>A node of the caller's own, on an empty database.</summary>
    public async Task<TestNode> StartNodeAsync(TimeProvider? time = null) =>
        await TestNode.StartAsync(await CreateDatabaseAsync(), time);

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

        if (_postgres.IsValueCreated)
        {
            await (await _postgres.Value).DisposeAsync();
        }
    }
}
