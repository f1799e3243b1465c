using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Repeating;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Ledger.LedgerSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Retention;

public sealed class PruneSeriesTests(Platform platform)
{
    private const string Days =
        "select (series, day, draws, trim_scale(billed))::text from auction.series_days order by 1";

    [Fact]
    public async Task Draws_and_scheduled_rounds_are_pruned_and_their_series_go_on_also_after_a_restore()
    {
        using var files = new Scratch();
        var clock = new JumpingClock();
        await using var node = await platform.StartNodeAsync(clock);
        var key = await node.LogKeyAsync();
        var byClick = (await node.Operator.CreateSeriesAsync(SeriesSteps.Search())).Id;
        var byAward = SeriesSteps.Search() with { Billing = null, Schedule = new("0 0 1 1 *", OpenSeconds: 60) };
        var yearly = await node.Operator.CreateSeriesAsync(byAward);
        var (first, second) = (await node.AdvertiserAsync(byClick, 2), await node.AdvertiserAsync(byClick, 1));
        await first.Client.SetStandingBidAsync(yearly.Id, new(5));
        await second.Client.SetStandingBidAsync(yearly.Id, new(3));
        var draws = await Task.WhenAll(
            Enumerable.Range(0, 12).Select(number => DrawAsync(node, number % 2 == 0 ? byClick : yearly.Id))
        );
        var named = (await node.Operator.DrawAsync(byClick, new() { Id = "search-1" })).Id;
        await node.DeliverAsync("early", draws[0], first.Id, 1);
        var scheduled = await PlayOpeningAsync(node, clock, yearly);
        string[] old = [.. draws, named, scheduled];

        var before = clock.GetUtcNow();
        clock.Jump(PruneSteps.PastKeeping);
        var young = await DrawAsync(node, byClick);
        await node.DeliverAsync("young", young, first.Id, 1);
        await node.DeliverAsync("late", named, first.Id, 1);
        var (totals, days) = (await node.TotalsAsync(first.Id, second.Id), await node.SqlAsync(Days));

        Assert.Equal(old.Length, (int)(await node.PruneAsync(before, files.PathOf("archive"))).Json["rounds"]!);

        var archived = (await Run.Auction("verify", files.PathOf("archive"), "--key", $"{key}", "--json")).Json;
        Assert.Equal((13, 1), ((int)archived["draws"]!, (int)archived["verified"]!));
        Assert.DoesNotContain($"bundle {young}", await File.ReadAllTextAsync(files.PathOf("archive")));
        Assert.Equal(old.Length, (await node.Operator.GetPruneStatusAsync()).Latest!.Rounds);
        Assert.Equal(
            ["1"],
            await node.SqlAsync("select count(*) from auction.mt_events where stream_id ~ '^(draws|round)/'")
        );
        await AssertPrunedAsync(node);
        (await Run.Auction("audit", "--log-key", $"{key}", "--url", $"{node.Url}", "--key", first.Key)).Succeeded();

        (await MaintainAsync(node.ConnectionString, ["backup", files.PathOf("backup")])).Succeeded();
        await using var restored = await TestNode.StartAsync(
            await platform.RestoreAsync(files.PathOf("backup")),
            clock
        );
        await AssertPrunedAsync(restored);
        await DrawAsync(restored, yearly.Id);
        Assert.Equal(2, (int)(await restored.AuditAsync(key)).Json["draws"]!);

        await node.SqlAsync($"delete from auction.mt_events where stream_id = 'draws/{byClick}'");
        await RefusedAsync(409, "round_damaged", () => node.Operator.GetAuditBundleAsync(young));
        Assert.Contains($"series/{byClick}", (await node.AuditAsync(key)).Faults().Select(fault => fault.Key));

        async Task AssertPrunedAsync(TestNode on)
        {
            foreach (var id in old)
            {
                await RefusedAsync(410, "round_pruned", () => on.Operator.GetRoundAsync(id));
            }

            await RefusedAsync(410, "round_pruned", () => on.Operator.DrawAsync(byClick, new() { Id = named }));
            await RefusedAsync(410, "round_pruned", () =>
                on.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = named })
            );
            Assert.Equal("round_pruned", (await on.DeliverAsync("too-late", draws[0], first.Id, 1)).Code);
            Assert.Equal(
                [young],
                (await on.Operator.RoundsOfAsync(new() { Series = byClick })).Select(round => round.Id)
            );
            Assert.Empty(await on.Operator.RoundsOfAsync(new() { Series = yearly.Id }));
            Assert.Single((await on.Operator.GetDrawBatchesAsync(byClick)).Items);
            Assert.Equal(totals, await on.TotalsAsync(first.Id, second.Id));
            Assert.Equal(days, await on.SqlAsync(Days));
            var audit = (await on.AuditAsync(key)).Json;
            Assert.Equal((1, 13, 1), ((int)audit["pruned"]!, (int)audit["prunedDraws"]!, (int)audit["draws"]!));
            Assert.Empty(audit["unchecked"]!.AsArray());
        }
    }

    /// <summary>The node names it, as the typed client would not let it.</summary>
    private static async Task<string> DrawAsync(TestNode node, string series) =>
        (string)(await node.SendAsync("POST", $"/v1/series/{series}/rounds", TestNode.OperatorKey, "{}")).Json["id"]!;

    private static async Task<string> PlayOpeningAsync(TestNode node, JumpingClock clock, SeriesView series)
    {
        var opensAt = series.Next![0];
        clock.MoveTo(opensAt);
        await node.Operator.GetSeriesAsync(series.Id);
        clock.Jump(TimeSpan.FromMinutes(2));
        var id = SeriesIds.OfOpening(series.Id, opensAt);
        await Wait.UntilAsync("it has settled", async () =>
            (await node.Operator.GetRoundAsync(id)).Status == RoundStatus.Settled
        );
        return id;
    }
}
