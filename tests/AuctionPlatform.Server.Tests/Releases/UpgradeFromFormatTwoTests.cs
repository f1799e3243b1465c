using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace AuctionPlatform.Server.Tests.Releases;

public sealed class UpgradeFromFormatTwoTests(Platform platform)
{
    [Fact]
    public async Task Beside_a_node_of_format_two_its_features_go_on_and_afterwards_it_can_write_nothing()
    {
        var database = await platform.PrepareDatabaseAsync();
        await TestNode.SqlAsync(database, "update auction.identity set format_version = 2");
        await using var older = new NpgsqlConnection($"{database};Application Name=auction/2;Pooling=false");
        await older.OpenAsync();
        await using var node = await TestNode.StartAsync(database);

        var bidder = await node.NewBidderAsync();
        await bidder.Client.SetEmailAsync(Role.Bidder, bidder.Id, "bids@example.com");
        var round = (await node.Operator.CreateRoundAsync(TestNode.Round(1) with { MaxWinners = 1 })).Id;
        await node.Operator.AmendAsync(round, new("It need not wait.") { Title = "New" });
        await bidder.Client.BidAsync(round, 2);
        await bidder.Client.WithdrawAsync(round);
        var leaves = await node.SendAsync("GET", "/v1/ledger/checkpoint", TestNode.OperatorKey);
        Assert.Equal(200, leaves.Status);
        await CapacitiesAndBonusesWaitAsync(node, bidder, round);
        Assert.Equal(["2"], await node.SqlAsync("select format_version from auction.identity"));

        await older.CloseAsync();
        var format = node.Node.Services.GetRequiredService<DatabaseFormat>();
        await Wait.UntilAsync("the upgrade has finished", () => format.IsCurrent);
        Assert.Equal(leaves.Text, (await node.SendAsync("GET", "/v1/ledger/checkpoint", TestNode.OperatorKey)).Text);

        await older.OpenAsync();
        await using var append = new NpgsqlCommand(
            "insert into auction.mt_events select * from auction.mt_events limit 0",
            older
        );
        var refusal = await Assert.ThrowsAsync<PostgresException>(() => append.ExecuteNonQueryAsync());
        Assert.Contains("newer format", refusal.MessageText, StringComparison.Ordinal);
    }

    private static async Task CapacitiesAndBonusesWaitAsync(TestNode node, TestAccount bidder, string round)
    {
        var tender = TestNode.Round(1) with { Direction = Direction.Procurement, Reserve = 9 };
        RosterLine[] favoured = [new("acme") { Bonus = 1 }];
        Func<Task>[] tooEarly =
        [
            () => node.Operator.CreateRoundAsync(tender with { Mechanism = "capacity" }),
            () => node.Operator.CreateRoundAsync(tender with { Mechanism = "positions" }),
            () => node.Operator.CreateRoundAsync(tender with { Roster = favoured }),
            () => node.Operator.CreateRoundAsync(tender with { Disclosure = Disclosure.Open }),
            () => node.Operator.CreateRoundAsync(tender with { Bids = [favoured[0].ToBid(2)] }),
            () => node.Operator.AmendAsync(round, new("One more.") { Invite = favoured }),
            () => bidder.Client.BidWithCapacityAsync(round, 2, capacity: 1),
            () => node.Operator.RenameAccountAsync(Role.Bidder, bidder.Id, "Acme"),
            () => node.Operator.EraseAccountAsync(Role.Bidder, bidder.Id),
        ];
        foreach (var request in tooEarly)
        {
            await Asserts.RefusedAsync(409, "upgrade_pending", request);
        }
    }
}
