using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Releases;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Accounts;

public sealed class ActivityTests(Platform platform)
{
    [Fact]
    public async Task It_has_what_people_did_to_rounds_and_nothing_that_a_deadline_did()
    {
        var time = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var node = await platform.StartNodeAsync(time);
        var desk = await node.JoinAsync(Role.Operator);
        var timed = TestNode.Round(1) with { ClosesAt = time.GetUtcNow().AddHours(1) };
        await node.Operator.CreateRoundAsync(timed with { Id = "closed" });
        await desk.Client.AmendAsync("closed", new("A typo") { Title = "Spring" });
        await desk.Client.CloseAsync("closed");
        await desk.Client.CreateRoundAsync(timed with { Id = "disguised", MinBids = 2 });
        await node.Operator.CancelAsync("disguised", "Too few bids stood at close: 0, and minBids is 2.");
        await desk.Client.CreateRoundAsync(timed with { Id = "lapsed", MinBids = 2 });
        await desk.Client.CreateRoundAsync(timed with { Id = "due" });
        await desk.Client.CreateRoundAsync(TestNode.Round(1) with { Id = "instant", Bids = [new("acme", 1)] });

        time.Advance(TimeSpan.FromHours(2));
        await Wait.UntilAsync("the deadlines have acted", async () =>
            (await node.Operator.ListRoundsAsync()).Items.Count(round =>
                round.Status is RoundStatus.Settled or RoundStatus.Cancelled
            ) == 5
        );

        var created = $"{desk.Id} round.created";
        Assert.Equal(
            ["operator round.created", $"{desk.Id} round.amended", $"{desk.Id} round.closed"],
            await node.Operator.DeedsAsync("closed")
        );
        Assert.Equal([created, "operator round.cancelled"], await node.Operator.DeedsAsync("disguised"));
        foreach (var round in (string[])["lapsed", "due", "instant"])
        {
            Assert.Equal([created], await node.Operator.DeedsAsync(round));
        }

        var cancellations = await node.Operator.GetActivityAsync(action: "round.cancelled");
        Assert.Equal("disguised", Assert.Single(cancellations.Items).Subject);
    }

    [Fact]
    public async Task It_covers_what_the_first_release_stored_whose_bids_a_new_key_cannot_read()
    {
        var backup = Path.Combine(ReleaseTests.Root, "1.0.0", "auction.backup");
        await using var node = await TestNode.StartAsync(await platform.RestoreAsync(backup));
        var bidder = node.ClientFor((await node.Operator.RotateKeyAsync("acme")).Key!);

        Assert.Equal(["operator round.created", "operator round.closed"], await node.Operator.DeedsAsync("ef1"));
        Assert.Equal(
            ["operator round.created", "operator round.cancelled"],
            await node.Operator.DeedsAsync("cancelled")
        );
        var own = (await bidder.GetActivityAsync()).Items;
        Assert.Equal(
            ["registered", "key-replaced", "suspended", "resumed", "key-replaced"],
            own.Select(item => item.Action["bidder.".Length..])
        );
        Assert.Equal(["open"], own[^1].StandingBids);
        Assert.Null((await bidder.GetMyBidAsync("open")).Amount);
    }

    [Fact]
    public async Task A_bidder_sees_its_own_account_and_not_a_round_or_an_auditor_of_the_same_id()
    {
        var node = await platform.SharedNodeAsync();
        var (bidder, rival) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        await node.Operator.CreateAuditorAsync(bidder.Id);
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = bidder.Id });

        Assert.Equal(["operator bidder.registered"], await bidder.Client.DeedsAsync(null));
        Assert.Empty(await bidder.Client.DeedsAsync(rival.Id));
        Assert.Empty((await bidder.Client.GetActivityAsync(action: "round.created")).Items);
        Assert.Equal(3, (await node.Operator.DeedsAsync(bidder.Id)).Length);
    }

    [Fact]
    public async Task A_replaced_key_names_exactly_the_rounds_with_a_standing_bid_also_after_a_rebuild()
    {
        await using var node = await platform.StartNodeAsync();
        var market = new Market(node, new Random(15));
        await market.StartAsync();

        for (var step = 0; step < 150; step++)
        {
            await market.StepAsync();
        }

        var projected = await node.Operator.GetActivityAsync(action: "bidder.key-replaced", limit: 1000);
        Assert.Equal(market.Expected, projected.Items.Select(Market.Describe));
        Assert.Contains(projected.Items, item => item.StandingBids is null);
        Assert.Contains(projected.Items, item => item.StandingBids?.Count > 1);
        Assert.All(projected.Items, item => Assert.Equal(item.StandingBids is null, item.Warning is null));

        await ReadModelRebuild.RunAsync(node.Node.Services.GetRequiredService<Database>());
        SameJson(projected, await node.Operator.GetActivityAsync(action: "bidder.key-replaced", limit: 1000));
    }

    /// <summary>Random deeds, with the standing bids kept in a plain set.</summary>
    private sealed class Market(TestNode node, Random random)
    {
        private readonly string[] _ids = ["acme", "acme-2"];
        private readonly Dictionary<string, AuctionClient> _bidders = [];
        private readonly string[] _rounds = new string[3];
        private readonly HashSet<(string Bidder, string Round)> _standing = [];
        private int _amendments;

        public List<string> Expected { get; } = [];

        public static string Describe(ActivityItem item) => Describe(item.Subject, item.StandingBids ?? []);

        public async Task StartAsync()
        {
            foreach (var id in _ids)
            {
                _bidders[id] = node.ClientFor((await node.Operator.CreateBidderAsync(id)).Key!);
            }

            for (var place = 0; place < _rounds.Length; place++)
            {
                _rounds[place] = await node.Operator.OpenRoundAsync();
            }
        }

        public Task StepAsync()
        {
            var (bidder, place) = (_ids[random.Next(_ids.Length)], random.Next(_rounds.Length));
            var round = _rounds[place];
            return random.Next(12) switch
            {
                0 => EndAsync(place, node.Operator.CloseAsync(round)),
                1 => EndAsync(place, node.Operator.CancelAsync(round)),
                2 => AmendAsync(round, voidsBids: random.Next(2) == 0),
                3 or 4 or 5 => ReplaceKeyAsync(bidder, random.Next(2) == 0 ? node.Operator : _bidders[bidder]),
                6 or 7 when _standing.Remove((bidder, round)) => _bidders[bidder].WithdrawAsync(round),
                _ => BidAsync(bidder, round),
            };
        }

        private static string Describe(string bidder, IEnumerable<string> rounds) =>
            $"{bidder}: {string.Join(' ', rounds)}";

        private async Task BidAsync(string bidder, string round)
        {
            await _bidders[bidder].BidAsync(round, 1000);
            _standing.Add((bidder, round));
        }

        private async Task AmendAsync(string round, bool voidsBids)
        {
            _amendments++;
            var amendment = new Amendment("A slip")
            {
                Title = $"{_amendments}",
                Reserve = voidsBids ? _amendments : null,
            };
            await node.Operator.AmendAsync(round, amendment);
            _standing.RemoveWhere(bid => voidsBids && bid.Round == round);
        }

        private async Task EndAsync(int place, Task ending)
        {
            await ending;
            _standing.RemoveWhere(bid => bid.Round == _rounds[place]);
            _rounds[place] = await node.Operator.OpenRoundAsync();
        }

        private async Task ReplaceKeyAsync(string bidder, AuctionClient by)
        {
            _bidders[bidder] = node.ClientFor((await by.RotateKeyAsync(bidder)).Key!);
            var rounds = _standing.Where(bid => bid.Bidder == bidder).Select(bid => bid.Round);
            Expected.Add(Describe(bidder, rounds.Order(StringComparer.Ordinal)));
        }
    }
}
