using System.Security.Cryptography;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using static AuctionPlatform.Server.Tests.Ledger.LedgerSteps;
using static AuctionPlatform.Server.Tests.Repeating.SeriesSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Repeating;

public sealed class SeriesRecoveryTests(Platform platform)
{
    private const int Changes = 560;

    [Fact]
    public async Task A_series_goes_on_after_a_new_master_key_and_a_restore_reads_only_its_tail_and_needs_no_old_draw()
    {
        using var files = new Scratch();
        var newKey = Convert.ToBase64String(SHA256.HashData("series"u8));
        var clock = new JumpingClock();
        clock.MoveTo(new(2041, 1, 10, 12, 0, 0, TimeSpan.Zero));
        await using var before = await TestNode.StartAsync(
            await platform.PrepareDatabaseAsync(),
            clock,
            new(Bidder: 0)
        );
        var logKey = await before.LogKeyAsync();
        var series = await before.Operator.CreateSeriesAsync(
            Search() with
            {
                Schedule = new("0 9 * * *", OpenSeconds: 3600),
            }
        );
        var (acme, bolt) = (await before.NewBidderAsync(), await before.NewBidderAsync());
        var bid = new NewStandingBid(3) { Budget = new(1, BudgetPeriod.Month) };
        var receipt = await acme.Client.SetStandingBidAsync(series.Id, bid, idempotencyKey: "first");
        await Task.WhenAll(
            Enumerable
                .Range(0, Changes / 40)
                .Select(async _ =>
                {
                    for (var change = 0; change < 40; change++)
                    {
                        await before.SendAsync("POST", $"/v1/series/{series.Id}/bids", bolt.Key, """{"amount":2}""");
                    }
                })
        );
        var old = await before.Operator.DrawAsync(series.Id, new() { Id = "old" });
        var kept = await before.Operator.DrawAsync(series.Id, new() { Id = "kept" });
        Assert.Equal("1.00", (await before.DeliverAsync("click", kept.Id, acme.Id, 1)).Amount);
        await before.DisposeAsync();

        await Wait.UntilAsync("the node's connections have gone", async () =>
            (await MaintainAsync(before.ConnectionString, ["keys", "rotate"], newKey, TestNode.MasterKeyText)).ExitCode
            == 0
        );
        (await MaintainAsync(before.ConnectionString, ["backup", files.PathOf("backup")])).Succeeded();
        clock.MoveTo(series.Next[0]);
        await using var node = await TestNode.StartAsync(
            new()
            {
                ConnectionString = await platform.RestoreAsync(files.PathOf("backup"), newKey),
                MasterKey = MasterKey.Parse(newKey),
                OperatorKey = TestNode.OperatorKey,
                Urls = "http://127.0.0.1:0",
                LogLevel = LogLevel.Error,
                Time = clock,
            }
        );

        var scheduled = SeriesIds.OfOpening(series.Id, series.Next[0]);
        await Wait.UntilAsync("the alarm opens the round", async () =>
            (await node.SendAsync("GET", $"/v1/rounds/{scheduled}", TestNode.OperatorKey)).Status == 200
        );
        Assert.Equal(
            receipt.Entry,
            (await node.ClientFor(acme.Key).SetStandingBidAsync(series.Id, bid, idempotencyKey: "first")).Entry
        );
        SameJson(old, await node.Operator.DrawAsync(series.Id, new() { Id = "old" }));
        Assert.Equal([acme.Id], (await node.Operator.DrawAsync(series.Id)).SatOut!);
        Assert.Equal("0.00", (await node.DeliverAsync("late", old.Id, acme.Id, 1)).Amount);
        Assert.Equal(4, (await node.Operator.RoundsOfAsync(new() { Series = series.Id })).Count);
        Assert.Equal(3, (int)(await node.AuditAsync(logKey)).Json["draws"]!);

        // With its early entries and its first draw gone, it still loads and draws.
        await node.SqlAsync(
            $"delete from auction.mt_events where stream_id = 'series/{series.Id}' and version between 3 and 499 or stream_id = 'draws/{series.Id}' and version = 1"
        );
        var services = node.Node.Services.GetRequiredService<SeriesServices>();
        using var loaded = await SeriesWriter.LoadAsync(services.Streams, services.Log, services.Draws, series.Id);
        Assert.Equal((Changes + 3, 2, 3), (loaded!.State.Size, loaded.State.BidCount, loaded.Batches));
        SameJson(kept.Outcome, await node.Operator.GetOutcomeAsync(kept.Id));
        await RefusedAsync(409, "round_damaged", () => node.Operator.GetAuditBundleAsync(old.Id));
        await RefusedAsync(409, "series_damaged", () => node.Operator.BacktestAsync(new() { Series = series.Id }));
    }
}
