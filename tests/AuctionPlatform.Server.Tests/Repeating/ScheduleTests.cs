using System.Diagnostics.Metrics;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Repeating.SeriesSteps;

namespace AuctionPlatform.Server.Tests.Repeating;

public sealed class ScheduleTests(Platform platform)
{
    private const int Weeks = 52;
    private const int AmendedWeek = 20;
    private const int ChangedWeek = 5;
    private const int FirstWeekOfOutage = 30;
    private const int LateWeek = 33;

    private static readonly Schedule Mondays = new("0 9 * * MON", "Europe/Berlin", OpenSeconds: 2 * 24 * 3600);

    [Fact]
    public async Task A_weekly_series_runs_for_a_year_through_both_clock_changes_an_amendment_and_an_outage()
    {
        var clock = new JumpingClock();
        clock.MoveTo(OpeningOf(0).AddDays(-3));
        var node = await platform.StartNodeAsync(clock);
        var skips = 0;
        using var listener = CountSkips(count => Interlocked.Add(ref skips, count));
        try
        {
            var terms = new NewSeries(TestNode.Round(30, 10))
            {
                Id = "weekly",
                Reserve = 1,
                Schedule = Mondays,
            };
            Assert.Equal(Enumerable.Range(0, 5).Select(OpeningOf), (await node.Operator.CreateSeriesAsync(terms)).Next);
            var (acme, bolt) = (await node.AdvertiserAsync("weekly", 5), await node.AdvertiserAsync("weekly", 3));
            var receipt = await acme.Client.GetStandingBidAsync("weekly");
            for (var week = 0; week < Weeks; week++)
            {
                if (week == FirstWeekOfOutage)
                {
                    await node.DisposeAsync();
                    week = LateWeek;
                    clock.MoveTo(OpeningOf(week).AddDays(1));
                    node = await TestNode.StartAsync(node.ConnectionString, clock);
                }
                else
                {
                    clock.MoveTo(OpeningOf(week));
                }

                await RunWeekAsync(node, week, node.ClientFor(bolt.Key));
            }

            clock.MoveTo(OpeningOf(Weeks).AddDays(-1));
            await CheckYearAsync(node, receipt, bolt.Id);
            Assert.Equal(LateWeek - FirstWeekOfOutage, skips);
        }
        finally
        {
            await node.DisposeAsync();
        }
    }

    [Fact]
    public async Task A_pause_makes_up_no_opening_and_scheduled_rounds_and_draws_share_one_list()
    {
        var clock = new JumpingClock();
        clock.MoveTo(OpeningOf(0).AddDays(-3));
        await using var node = await platform.StartNodeAsync(clock);
        var id = (await node.Operator.CreateSeriesAsync(Search() with { Schedule = Mondays })).Id;
        var bidder = await node.AdvertiserAsync(id, 1);
        List<string> made = [(await node.Operator.DrawAsync(id)).Id];

        // Its time has come, so the pause comes after the opening whether or not the sweep has been by.
        clock.MoveTo(OpeningOf(0));
        var paused = await node.Operator.PauseSeriesAsync(id);
        made.Add(paused.LatestRound!);
        Assert.Empty(paused.Next);
        await bidder.Client.WithdrawAsync(paused.LatestRound!);
        clock.MoveTo(OpeningOf(2).AddHours(1));
        Assert.Equal(OpeningOf(3), (await node.Operator.ResumeSeriesAsync(id)).Next[0]);
        made.Add((await node.Operator.DrawAsync(id)).Id);

        var moved = await node.Operator.AmendSeriesAsync(
            id,
            new() { Schedule = new("30 0 9 * * TUE", OpenSeconds: 3600) }
        );
        Assert.Equal(OpeningOf(2).AddDays(1).AddSeconds(30), moved.Next[0]);
        clock.MoveTo(moved.Next[0]);
        made.Add((await node.Operator.GetSeriesAsync(id)).LatestRound!);

        var listed = await node.Operator.RoundsOfAsync(new() { Series = id }, pageItems: 1);
        Assert.Equal(made, listed.Select(round => round.Id));
        Assert.Equal([1, 0, 1, 1], listed.Select(round => round.BidCount));
        Assert.DoesNotContain(await node.LogOfAsync(id), entry => entry is SeriesSkipped);
    }

    [Theory]
    [InlineData("2041-03-30T12:00:00Z", "2041-03-31T01:00:00Z", "2041-04-01T00:30:00Z")]
    [InlineData("2041-10-26T12:00:00Z", "2041-10-27T00:30:00Z", "2041-10-28T01:30:00Z")]
    public void A_time_that_the_clocks_skip_or_repeat_opens_one_round(string after, string first, string second) =>
        Assert.Equal(
            [DateTimeOffset.Parse(first, null), DateTimeOffset.Parse(second, null)],
            Timetable.After(Mondays with { Cron = "30 2 * * *" }, DateTimeOffset.Parse(after, null)).Take(2)
        );

    // By the calendar, and not by the zone's rules: summer time runs from 31 March to 27 October 2041.
    private static DateTimeOffset OpeningOf(int week)
    {
        var monday = new DateTimeOffset(2041, 1, 7, 9, 0, 0, TimeSpan.Zero).AddDays(7 * week);
        return monday.AddHours(monday.DayOfYear is > 90 and < 300 ? -2 : -1);
    }

    private static MeterListener CountSkips(Action<int> add)
    {
        var listener = new MeterListener
        {
            InstrumentPublished = (instrument, own) =>
            {
                if (instrument.Name == "auction.series.missed_openings")
                {
                    own.EnableMeasurementEvents(instrument);
                }
            },
        };
        listener.SetMeasurementEventCallback<int>((_, count, _, _) => add(count));
        listener.Start();
        return listener;
    }

    private static async Task RunWeekAsync(TestNode node, int week, AuctionClient bolt)
    {
        var round = SeriesIds.OfOpening("weekly", OpeningOf(week));

        // In some weeks nobody asks, so the alarm alone must open the round. In the rest several ask at once.
        if (week % 11 == 0)
        {
            await Wait.UntilAsync($"{round} opens", async () =>
                (await node.SendAsync("GET", $"/v1/rounds/{round}", TestNode.OperatorKey)).Status == 200
            );
        }

        var views = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => node.Operator.GetSeriesAsync("weekly")));
        Assert.All(views, view => Assert.Equal((round, OpeningOf(week + 1)), (view.LatestRound, view.Next[0])));
        if (week == ChangedWeek)
        {
            Assert.Equal("3", (await bolt.GetMyBidAsync(round)).Amount);
            await bolt.BidAsync(round, 7);
        }

        if (week == AmendedWeek)
        {
            await node.Operator.AmendSeriesAsync("weekly", new() { Goods = [new("g1", 60), new("g2", 10)] });
        }
    }

    private static async Task CheckYearAsync(TestNode node, Receipt ofAcme, string bolt)
    {
        int[] weeks = [.. Enumerable.Range(0, Weeks).Where(week => week is < FirstWeekOfOutage or >= LateWeek)];
        await Wait.UntilAsync("all have settled", async () =>
            (await node.Operator.RoundsOfAsync(new() { Series = "weekly" })).TrueForAll(round =>
                round.Status == RoundStatus.Settled
            )
        );
        var rounds = await node.Operator.RoundsOfAsync(new() { Series = "weekly" }, pageItems: 20);
        Assert.Equal(
            weeks.Select(week => (OpeningOf(week), OpeningOf(week).AddDays(2))),
            rounds.Select(round => (round.OpensAt!.Value, round.ClosesAt!.Value))
        );

        foreach (var (week, round) in weeks.Zip(rounds))
        {
            var top = (await node.Operator.GetOutcomeAsync(round.Id)).Awards[0];
            var due =
                week == ChangedWeek ? (bolt, "110.00") : (ofAcme.Bidder, week <= AmendedWeek ? "70.00" : "160.00");
            Assert.Equal(due, (top.Bidder, top.Charge));
        }

        var skipped = Assert.Single((await node.LogOfAsync("weekly")).OfType<SeriesSkipped>());
        Assert.Equal(
            (OpeningOf(FirstWeekOfOutage), OpeningOf(LateWeek - 1), 3),
            (skipped.First, skipped.Last, skipped.Count)
        );

        var key = await node.LogKeyAsync();
        BundleVerifier.Verify(await node.Operator.GetAuditBundleAsync(rounds[^1].Id), key, ofAcme);
        var audit = (await node.AuditAsync(key)).Json;
        Assert.Equal(weeks.Length, (int)audit["verified"]!);
        Assert.Contains("Skipped: 3", audit["notes"]!.ToJsonString(), StringComparison.Ordinal);
    }
}
