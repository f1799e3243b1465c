using System.Reflection;
using AuctionPlatform.Domain;
using AuctionPlatform.Server.Access;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using Orleans.Serialization.TypeSystem;

namespace AuctionPlatform.Server.Tests.Cluster;

public sealed class WireFormatTests(Platform platform)
{
    [Theory]
    [InlineData(typeof(KeyInUse), "AuctionPlatform.Grains.Rounds.KeyInUse,AuctionPlatform.Grains")]
    [InlineData(typeof(AccountSecrets), "AuctionPlatform.Grains.Accounts.AccountSecrets,AuctionPlatform.Grains")]
    [InlineData(
        typeof(Result<Creation>),
        "AuctionPlatform.Domain.Result`1[[AuctionPlatform.Grains.Rounds.Creation,AuctionPlatform.Grains]],AuctionPlatform.Domain"
    )]
    [InlineData(
        typeof(Result<AccountFile>),
        "AuctionPlatform.Domain.Result`1[[AuctionPlatform.Grains.Accounts.AccountFile,AuctionPlatform.Grains]],AuctionPlatform.Domain"
    )]
    public async Task A_record_travels_under_the_name_that_released_nodes_know(Type record, string name)
    {
        var names = (await platform.SharedNodeAsync()).Node.Services.GetRequiredService<TypeConverter>();

        Assert.Equal(name, names.Format(record));
        Assert.Equal(record, names.Parse(name));
    }

    [Fact]
    public void No_record_of_the_server_travels_under_its_class_name()
    {
        var server = typeof(IRoundGrain).Assembly;
        var declared = server
            .GetTypes()
            .Where(type => type.IsInterface && type.IsAssignableTo(typeof(IGrain)))
            .SelectMany(grain => grain.GetMethods())
            .SelectMany(call => call.GetParameters().Select(part => part.ParameterType).Append(call.ReturnType))
            .SelectMany(WithArguments)
            .Where(type => type.Assembly == server)
            .ToList();
        var travelling = server.GetTypes().Where(type => declared.Exists(type.IsAssignableTo)).ToList();

        Assert.Contains(typeof(PlaceBid), travelling);
        Assert.DoesNotContain(travelling, type =>
            type.GetCustomAttribute<AliasAttribute>(inherit: false) is null
            && !WireFormat.ReleasedNames.ContainsKey(type)
        );

        static IEnumerable<Type> WithArguments(Type type) =>
            type.GenericTypeArguments.SelectMany(WithArguments).Append(type);
    }

    [Fact]
    public async Task Every_kind_of_command_arrives_as_it_was_sent()
    {
        var serializer = (await platform.SharedNodeAsync()).Node.Services.GetRequiredService<Serializer>();
        BidCommand[] bids =
        [
            new PlaceBid("acme", 0.85m, new("hash", DateTimeOffset.UnixEpoch)) { IdempotencyKey = "k", Seen = 3 },
            new PlaceEnvelope("acme", "AAAA"),
            new WithdrawBid("acme") { Seen = 0 },
        ];
        AccountCommand[] changes =
        [
            new RegisterAccount(new("acme") { Invite = true }, [1, 2], CanMail: true) { By = "olga" },
            new ReplaceKey(Invite: false, [3], CanMail: false) { ByOwnKey = "hash" },
            new RedeemInvitation("invitation", "key"),
            new SetEmail(null),
            new SuspendAccount(),
            new ResumeAccount(),
            new RemoveAccount(),
            new RenameAccount("Acme Holdings"),
            new EraseAccount(),
        ];

        Assert.All(bids, Arrives);
        Assert.All(changes, Arrives);

        void Arrives<T>(T sent)
        {
            var received = serializer.Deserialize<T>(serializer.SerializeToArray(sent));
            Assert.IsType(sent!.GetType(), received);
            Assert.Equivalent(sent, received, strict: true);
        }
    }
}
