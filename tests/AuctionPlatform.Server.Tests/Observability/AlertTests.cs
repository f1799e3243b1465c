using System.Text.RegularExpressions;
using AuctionPlatform.Server.Tests.Contract;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.Trustees;

namespace AuctionPlatform.Server.Tests.Observability;

public sealed partial class AlertTests(Platform platform)
{
    private const string Waiting = "auction.rounds.waiting_for_trustees";
    private const string LongestWait = "auction.trustees.longest_wait";

    [Fact]
    public async Task Rounds_count_as_waiting_for_trustees_until_those_have_acted()
    {
        var clock = new JumpingClock();
        await using var node = await platform.StartNodeAsync(clock);
        using var committee = await Committee.FormAsync(node, clock);
        var terms = committee.Terms();
        await node.Operator.CreateRoundAsync(terms with { Trustees = terms.Trustees! with { RoundKeys = true } });
        var round = await committee.OpenAsync();
        await committee.BidRawAsync(await node.NewBidderAsync(), round, 2);
        await node.Operator.ListRoundsAsync();
        Assert.Equal((1, 0, 0), await WaitsAsync());

        clock.Jump(TimeSpan.FromHours(3));
        Assert.Equal((0, 1, 2), await WaitsAsync());

        await committee.SeeThroughAsync(round, committee.A, committee.B);
        await node.Operator.ListRoundsAsync();
        Assert.Equal((0, 0, 0), await WaitsAsync());

        async Task<(double Approve, double Release, int Hours)> WaitsAsync() =>
            (
                await node.GaugeAsync(Waiting, "approve"),
                await node.GaugeAsync(Waiting, "release"),
                (int)(await node.GaugeAsync(LongestWait) / 3600)
            );
    }

    [Fact]
    public async Task Each_gauge_of_a_sample_alert_is_one_that_a_node_serves_and_the_manual_names()
    {
        var node = await platform.SharedNodeAsync();
        await node.GaugeAsync("auction.database.free_connections");
        var names = Metric().Matches(Snapshot.Read("infra/prometheus/alerts.yml")).Select(name => name.Value).ToList();

        Assert.Contains("auction_mail_longest_wait_seconds", names);
        Assert.All(names, name => Assert.Contains($"`{name}`", Snapshot.Read("docs/reference/observability.md")));

        // A counter appears only with its first measurement.
        var gauges = names.Where(name => !name.EndsWith("_total", StringComparison.Ordinal));
        await Testing.Wait.UntilAsync("a scrape has every gauge", async () =>
        {
            var scrape = (await node.SendAsync("GET", "/metrics", key: null)).Text;
            return gauges.All(name => scrape.Contains($"# TYPE {name} gauge"));
        });
    }

    [GeneratedRegex("auction_[a-z_]+")]
    private static partial Regex Metric();
}
