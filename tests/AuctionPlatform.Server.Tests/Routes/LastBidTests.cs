using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Server.Access;
using AuctionPlatform.Server.Deadlines;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Server.Tests.Sharing;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

/// <summary>Bids that are still on their way when the deadline passes, or when their bidder withdraws.</summary>
public sealed class LastBidTests(Platform platform)
{
    private static readonly DateTimeOffset Deadline = new(2030, 6, 1, 12, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_bid_that_came_in_time_stands_however_long_it_waits_and_no_later_one_does(bool throughGateway)
    {
        var came = Deadline.AddSeconds(-1);
        var clock = new FakeTimeProvider(came);
        await using var silo = await platform.StartNodeAsync(clock);
        await using var gateway = throughGateway ? await silo.StartGatewayAsync() : null;
        var front = gateway ?? silo;
        var (waiting, late) = (await front.NewBidderAsync(), await front.NewBidderAsync());
        var id = (await front.Operator.CreateRoundAsync(TestNode.Round(1) with { ClosesAt = Deadline })).Id;
        var lane = front.Node.Services.GetRequiredService<Lanes>().Bids;
        var caller = (
            await front.Node.Services.GetRequiredService<Authenticator>().AuthenticateAsync(waiting.Key)
        ).Value;

        // The bid queues behind its bidder's own share, and another's body has yet to end.
        var share = await Task.WhenAll(Enumerable.Range(0, 64).Select(_ => lane.EnterAsync(caller, default).AsTask()));
        var inTime = front.SendAsync("POST", $"/v1/rounds/{id}/bids", waiting.Key, """{"amount":7}""");
        using var slowBody = await UnfinishedRequest.SendAsync(front.Url, $"/v1/rounds/{id}/bids", late.Key);
        await Wait.UntilAsync("the silo knows of the bid", async () =>
            throughGateway
                ? (await silo.SqlAsync($"select 1 from auction.intakes where '{id}' = any (rounds)")).Count == 1
                : IntakeOf(silo).Report(came).Waiting.ContainsKey(id)
        );
        await Wait.UntilAsync("the silo waits for it", () => IntakeOf(silo).HoldsOpen(id, Deadline));
        clock.Advance(TimeSpan.FromSeconds(20));

        await slowBody.FinishAsync("\"amount\":9}");
        var closing = silo.Operator.CloseAsync(id);
        await RefusedAsync(409, "round_not_settled", () => late.Client.GetOutcomeAsync(id));
        Array.ForEach(share, lease => lease.Value!.Dispose());

        var receipt = (await inTime).Json;
        Assert.Equal(came, EntryText.Read((string)receipt["entry"]!).At);
        Assert.Equal("HTTP/1.1 409 Conflict", await slowBody.StatusLineAsync());
        Assert.Equal(waiting.Id, Assert.Single((await closing).Awards).Bidder);
        await VerifyAsync(front, id);
    }

    [Fact]
    public void A_round_waits_for_a_bid_for_half_a_minute_at_most()
    {
        var clock = new FakeTimeProvider(Deadline.AddSeconds(-1));
        var intake = new BidIntake(new(clock));
        intake.NoteOthers(new(DateTimeOffset.MaxValue, new Dictionary<string, DateTimeOffset>()));
        using var stuck = intake.Begin("r");
        intake.NoteWhole(stuck, TimeSpan.Zero);

        clock.SetUtcNow(Deadline.AddSeconds(29));
        Assert.Equal([true, false], [intake.HoldsOpen("r", Deadline), intake.HoldsOpen("other", Deadline)]);
        clock.SetUtcNow(Deadline.AddSeconds(30));
        Assert.False(intake.HoldsOpen("r", Deadline));
    }

    [Fact]
    public void A_node_that_keeps_finding_old_bids_does_not_claim_to_have_read_past_them()
    {
        var unread = new UnreadBids { ProbedAt = Deadline.AddSeconds(2) };
        unread.NoteRead(Deadline.AddSeconds(2), unreadFor: TimeSpan.FromSeconds(3));
        unread.NoteRead(Deadline.AddSeconds(2.1), unreadFor: TimeSpan.FromSeconds(1));

        Assert.True(unread.SeenUntil(Deadline.AddSeconds(2.2)) < Deadline.AddSeconds(-1));
        Assert.True(unread.SeenUntil(Deadline.AddSeconds(3)) >= unread.ProbedAt);
    }

    [Fact]
    public async Task A_withdrawal_that_finds_no_bid_stops_one_that_is_held_up_on_the_network()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = (await node.NewBidderAsync()).Client;
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;

        var withdrawal = await bidder.WithdrawEvenIfNoneAsync(id, seen: 0);

        await RefusedAsync(409, "bid_changed", () => bidder.BidIfUnchangedAsync(id, 100, seen: 0));
        await bidder.BidIfUnchangedAsync(id, 10, withdrawal.Index);
        Assert.Equal(10, Assert.Single((await node.Operator.CloseAsync(id)).Awards).Amount);
        await VerifyAsync(node, id);
    }

    [Fact]
    public async Task Any_withdrawal_stops_its_bidders_bid_that_the_node_has_begun_to_take_and_no_others()
    {
        var node = await platform.SharedNodeAsync();
        var (leaver, stayer) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        using var stopped = await UnfinishedRequest.SendAsync(node.Url, $"/v1/rounds/{id}/bids", leaver.Key);
        using var kept = await UnfinishedRequest.SendAsync(node.Url, $"/v1/rounds/{id}/bids", stayer.Key);
        await Wait.UntilAsync("both have begun", () =>
        {
            using var next = IntakeOf(node).Begin(id);
            return next.Node!.List!.Count == 3;
        });

        await RefusedAsync(404, "bid_not_found", () => leaver.Client.WithdrawAsync(id));
        await stopped.FinishAsync("\"amount\":9}");
        await kept.FinishAsync("\"amount\":9}");

        Assert.Equal("HTTP/1.1 409 Conflict", await stopped.StatusLineAsync());
        Assert.Equal("HTTP/1.1 201 Created", await kept.StatusLineAsync());
        await leaver.Client.BidAsync(id, 1);
    }

    private static BidIntake IntakeOf(TestNode node) => node.Node.Services.GetRequiredService<BidIntake>();

    private static async Task VerifyAsync(TestNode node, string id) =>
        BundleVerifier.Verify(
            await node.Operator.GetAuditBundleAsync(id),
            VerifierKey.Parse((await node.SendAsync("GET", "/v1/log-key", null)).Text.Trim())
        );
}
