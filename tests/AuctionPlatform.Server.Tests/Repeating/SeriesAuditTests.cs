using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Repeating.SeriesSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Repeating;

/// <summary>The node's own writer, with its own keys, stores what no honest node would.</summary>
public sealed class SeriesAuditTests(Platform platform)
{
    private static readonly Budget Monthly = new(0.25m, BudgetPeriod.Month);

    [Fact]
    public async Task An_audit_names_each_series_whose_rounds_did_not_use_the_bids_that_stood()
    {
        using var files = new Scratch();
        var clock = new JumpingClock();
        clock.MoveTo(new(2041, 1, 10, 0, 0, 0, TimeSpan.Zero));
        await using var node = await platform.StartNodeAsync(clock);
        var key = await node.LogKeyAsync();
        var (acme, bolt, cobalt) = (
            await node.NewBidderAsync(),
            await node.NewBidderAsync(),
            await node.NewBidderAsync()
        );
        foreach (
            var id in (string[])
                ["honest", "dearer", "omits", "excuses", "early", "stale", "edited", "deleted", "copied", "overspent"]
        )
        {
            await node.Operator.CreateSeriesAsync(
                Search() with
                {
                    Id = id,
                    Schedule = new("0 0 1 1 *", OpenSeconds: 60),
                }
            );
            await (id == "overspent" ? cobalt : acme).Client.SetStandingBidAsync(id, new(3) { Budget = Monthly });
            await bolt.Client.SetStandingBidAsync(id, new(2));
            await node.Operator.DrawAsync(id, new() { Id = $"{id}-1" });
        }

        await node.DeliverAsync("click", "honest-1", acme.Id, 1);
        Assert.Equal([acme.Id], (await node.Operator.DrawAsync("honest")).SatOut!);
        var (state, archive) = (files.PathOf("state"), files.PathOf("archive"));
        Assert.Equal(11, (int)(await node.AuditAsync(key, "--state", state, "--output", archive)).Json["draws"]!);
        Assert.Equal(11, (int)(await Run.Auction("verify", archive, "--key", $"{key}", "--json")).Json["draws"]!);
        await node.Operator.DrawAsync("honest");

        // This click rests on a draw of the earlier audit, whose figures only staff are shown.
        await node.DeliverAsync("late", "honest-1", bolt.Id, 1);
        Assert.True((await bolt.Client.GetLedgerProofAsync("honest-1")).Draw is { Figures: null, Salt: null });
        Assert.Equal(1, (int)(await node.AuditAsync(key, "--state", state)).Json["draws"]!);

        await ForgeDrawAsync(node, "dearer", figures =>
            figures with
            {
                Winners = [figures.Winners![0] with { Payment = 0.3m }, figures.Winners[1]],
            }
        );
        await ForgeDrawAsync(node, "omits", figures => figures with { SatOut = null }, leftOut: new(acme.Id, 0));
        await ForgeDrawAsync(node, "excuses", figures => figures, leftOut: new(acme.Id, 0));
        await ForgeDrawAsync(node, "early", figures => figures, leftOut: new(acme.Id, 99));
        await ForgeStaleDrawAsync(node, "stale", bolt, clock);
        var round = await ForgeOpeningAsync(node, "copied", clock);
        await OverspendAsync(node, "overspent-1", cobalt.Id);
        await node.SqlAsync(
            """
            update auction.mt_events set data = replace(data::text, 'seriesSize\":3', 'seriesSize\":2')::jsonb where stream_id = 'draws/edited';
            delete from auction.mt_events where stream_id = 'draws/deleted';
            """
        );

        var audit = await node.AuditAsync(key);
        audit.Names(
            "series/dearer",
            "series/omits",
            "series/excuses",
            "series/early",
            "series/stale",
            "series/edited",
            "series/deleted",
            "draws/edited",
            "draws/deleted",
            $"round/{round}",
            $"bill/{cobalt.Id}"
        );
        Assert.Contains("left out", audit.Faults()["series/excuses"].Single(), StringComparison.Ordinal);
        Assert.Contains("leaves out entry 3", audit.Faults()["series/stale"].Single(), StringComparison.Ordinal);
        await RefusedAsync(409, "round_damaged", () => node.Operator.GetRoundAsync("edited-1"));
    }

    [Fact]
    public async Task Of_two_writers_of_a_series_neither_stores_anything_on_what_the_other_has_outdated()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateSeriesAsync(Search())).Id;
        var bidder = await node.AdvertiserAsync(id, 3);
        using var drawing = await WriterAsync(node, id);
        await bidder.Client.WithdrawStandingBidAsync(id);
        Assert.Equal(
            Commit.Conflict,
            await DrawAsync(drawing, drawing.State, DateTimeOffset.UtcNow, figures => figures)
        );

        using var pausing = await WriterAsync(node, id);
        await node.Operator.DrawAsync(id);
        pausing.Add(new SeriesPaused(id, pausing.State.Size, pausing.State.LastAt));
        Assert.Equal(Commit.Conflict, await pausing.CommitAsync(nextOpening: null));

        // And the grain, once it is the one that is outdated, reads again before it answers.
        using var rival = await WriterAsync(node, id);
        rival.Add(new SeriesPaused(id, rival.State.Size, rival.Stamp(DateTimeOffset.UtcNow)));
        Assert.Equal(Commit.Stored, await rival.CommitAsync(nextOpening: null));
        await RefusedAsync(409, "series_paused", () => node.Operator.DrawAsync(id));
    }

    private static async Task<SeriesWriter> WriterAsync(TestNode node, string id)
    {
        var services = node.Node.Services.GetRequiredService<SeriesServices>();
        return (await SeriesWriter.LoadAsync(services.Streams, services.Log, services.Draws, id))!;
    }

    private static Task<Commit> DrawAsync(
        SeriesWriter writer,
        SeriesState series,
        DateTimeOffset at,
        Func<DrawFigures, DrawFigures> forge,
        SpentBudget? leftOut = null
    )
    {
        var batch = DrawBatch.Of(series, writer.Batches, writer.Stamp(at));
        var entry = new DrawEntry(SeriesIds.NewDraw(series.Id, batch.Index, 0));
        var played = series.Draws.Play(series, batch, entry, _ => leftOut, bid => writer.SecretOf(bid).Amount);
        return writer.CommitAsync(batch, [(entry, played with { Figures = forge(played.Figures) })], []);
    }

    private static async Task ForgeDrawAsync(
        TestNode node,
        string id,
        Func<DrawFigures, DrawFigures> forge,
        SpentBudget? leftOut = null
    )
    {
        using var writer = await WriterAsync(node, id);
        Assert.Equal(Commit.Stored, await DrawAsync(writer, writer.State, default, forge, leftOut));
    }

    /// <summary>A draw on a bid that was withdrawn a minute before.</summary>
    private static async Task ForgeStaleDrawAsync(TestNode node, string id, TestAccount bidder, JumpingClock clock)
    {
        using var before = await WriterAsync(node, id);
        await bidder.Client.WithdrawStandingBidAsync(id);
        using var writer = await WriterAsync(node, id);
        Assert.Equal(
            Commit.Stored,
            await DrawAsync(writer, before.State, clock.GetUtcNow().AddMinutes(1), figures => figures)
        );
    }

    /// <summary>A scheduled round that lacks the first standing bid.</summary>
    private static async Task<string> ForgeOpeningAsync(TestNode node, string id, JumpingClock clock)
    {
        using var writer = await WriterAsync(node, id);
        var at = writer.Stamp(node.Node.Services.GetRequiredService<Clock>().Now);
        var opening = new SeriesOpened(id, writer.State.Size, at, SeriesIds.OfOpening(id, at), at);
        using var log = new RoundEvents(node.Node.Services.GetRequiredService<MasterKey>(), opening.Round);
        var kept = writer.State.StandingBids().Last();
        var round = new StreamWrite(log.Name, 0)
        {
            Events = { log.Add(writer.State.RoundOf(opening)), DrawRounds.Copy(log, kept, writer.SecretOf(kept)) },
        };
        writer.Add(opening);
        Assert.Equal(Commit.Stored, await writer.CommitAsync(nextOpening: null, round));
        clock.Jump(TimeSpan.FromMinutes(2));
        await node.Operator.CloseAsync(opening.Round);
        return opening.Round;
    }

    /// <summary>A click that is billed as if its bid had no budget.</summary>
    private static async Task OverspendAsync(TestNode node, string round, string bidder)
    {
        var award = (await node.Node.Services.GetRequiredService<SettledAwards>().OfAsync(round, bidder)).Value!;
        var click = new BillCommand(BillKind.Delivery, "operator")
        {
            Round = round,
            Award = award with { Draw = award.Draw! with { Budget = null } },
            Id = "forged",
            Quantity = 1,
        };
        await node.Node.Services.GetRequiredService<IGrainFactory>().Bill(bidder).RunAsync(new([click]));
    }
}
