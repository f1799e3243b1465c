using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Access;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Tests.Deployment;

/// <summary>A cluster of two nodes with single sign-on. They trust the proxy at 127.0.0.2, and no other.</summary>
public sealed class Organisation(Platform platform) : IAsyncLifetime
{
    public const int MostConnections = 64;

    public TestNode First { get; private set; } = null!;

    public TestNode Second { get; private set; } = null!;

    internal IdentityProvider Provider { get; private set; } = null!;

    public static Task<TestNode> StartNodeAsync(string database, SignOnSettings signOn, Uri? publicUrl = null) =>
        TestNode.StartAsync(
            new()
            {
                ConnectionString = database,
                MasterKey = MasterKey.Parse(TestNode.MasterKeyText),
                OperatorKey = TestNode.OperatorKey,
                Urls = "http://127.0.0.1:0",
                LogLevel = LogLevel.Warning,
                SignOn = signOn,
                PublicUrl = publicUrl,
                TrustedProxies = [System.Net.IPNetwork.Parse("127.0.0.2/32")],
                MostConnections = MostConnections,
            }
        );

    public async ValueTask InitializeAsync()
    {
        Provider = await IdentityProvider.StartAsync();
        var database = await platform.PrepareDatabaseAsync();
        First = await StartNodeAsync(database, Provider.Settings);
        Second = await StartNodeAsync(database, Provider.Settings);
    }

    /// <summary>Registers an account at ID@example.com, for which the provider then vouches.</summary>
    public async Task HireAsync(Role role, string id)
    {
        Provider.Person = new($"{id}@example.com");
        await First.Operator.CreateAccountAsync(role, new(id) { Email = Provider.Person.Email, Invite = true });
    }

    public async ValueTask DisposeAsync()
    {
        await Second.DisposeAsync();
        await First.DisposeAsync();
        await Provider.DisposeAsync();
    }
}
