using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

[assembly: AssemblyFixture(typeof(Platform))]

namespace AuctionPlatform.Server.Tests.Support;

/// <summary>One PostgreSQL for the whole run, and one node for the tests that can share it.</summary>
public sealed class Platform : IAsyncDisposable
{
    private readonly Lazy<Task<TestPostgres>> _postgres = new(TestPostgres.StartAsync);
    private readonly Lazy<Task<TestNode>> _shared;

    public Platform() => _shared = new(() => StartNodeAsync());

    public async Task<string> CreateDatabaseAsync() => await (await _postgres.Value).CreateDatabaseAsync();

    /// <summary>A node that other tests use at the same time: choose ids with <see cref="TestNode.NewId"/>, and leave its clock alone.</summary>
    public Task<TestNode> SharedNodeAsync() => _shared.Value;

    /// <summary>A node of the caller's own, on an empty database.</summary>
    public async Task<TestNode> StartNodeAsync(TimeProvider? time = null) =>
        await TestNode.StartAsync(await CreateDatabaseAsync(), time);

    public async ValueTask DisposeAsync()
    {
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
