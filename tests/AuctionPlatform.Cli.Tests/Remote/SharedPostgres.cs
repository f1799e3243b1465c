using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Testing;

[assembly: AssemblyFixture(typeof(SharedPostgres))]

namespace AuctionPlatform.Cli.Tests;

/// <summary>One PostgreSQL for the whole run, which starts only if a test needs it.</summary>
public sealed class SharedPostgres : IAsyncDisposable
{
    private readonly Lazy<Task<TestPostgres>> _server = new(TestPostgres.StartInMemoryAsync);

    public async Task<string> CreateDatabaseAsync() => await (await _server.Value).CreateDatabaseAsync();

    public async ValueTask DisposeAsync()
    {
        if (_server.IsValueCreated)
        {
            await (await _server.Value).DisposeAsync();
        }
    }
}
