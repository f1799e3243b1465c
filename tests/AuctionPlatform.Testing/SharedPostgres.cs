namespace AuctionPlatform.Testing;

/// <summary>One PostgreSQL for the whole run, which starts only if a test needs it.</summary>
public sealed class SharedPostgres : IAsyncDisposable
{
    private readonly Lazy<Task<TestPostgres>> _server = new(TestPostgres.StartInMemoryAsync);

    public async Task<string> CreateDatabaseAsync() => await (await _server.Value).CreateDatabaseAsync();

    public async Task<string> CopyDatabaseAsync(string original) =>
        await (await _server.Value).CopyDatabaseAsync(original);

    public async ValueTask DisposeAsync()
    {
        if (_server.IsValueCreated)
        {
            await (await _server.Value).DisposeAsync();
        }
    }
}
