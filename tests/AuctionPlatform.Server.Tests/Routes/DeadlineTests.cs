using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.Time.Testing;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

public sealed class DeadlineTests(Platform platform)
{
    private static readonly DateTimeOffset Noon = new(2030, 6, 1, 12, 0, 0, TimeSpan.FromHours(2));

    private readonly FakeTimeProvider _clock = new(Noon.ToUniversalTime());

    [Fact]
    public async Task Bids_stand_from_opensAt_until_the_last_microsecond_before_closesAt()
    {
        await using var node = await platform.StartNodeAsync(_clock);
        var bidder = await node.NewBidderAsync();
        var round = await node.Operator.CreateRoundAsync(
            TestNode.Round(1) with
            {
                OpensAt = Noon.AddHours(1),
                ClosesAt = Noon.AddHours(2),
            }
        );
        Assert.Equal(
            RoundStatus.Scheduled,
            Assert.Single((await bidder.Client.ListRoundsAsync(RoundStatus.Scheduled)).Items).Status
        );
        Assert.Empty((await bidder.Client.ListRoundsAsync(RoundStatus.Open)).Items);
        await RefusedAsync(409, "round_not_open", () => bidder.Client.BidAsync(round.Id, 1));

        _clock.Advance(TimeSpan.FromHours(1));
        Assert.Single((await bidder.Client.ListRoundsAsync(RoundStatus.Open)).Items);
        await bidder.Client.BidAsync(round.Id, 2);
        _clock.Advance(TimeSpan.FromHours(1) - TimeSpan.FromMicroseconds(1));
        await bidder.Client.BidAsync(round.Id, 3);
        _clock.Advance(TimeSpan.FromMicroseconds(1));

        await RefusedAsync(409, "round_closed", () => bidder.Client.BidAsync(round.Id, 4));
        await RefusedAsync(409, "round_closed", () => bidder.Client.WithdrawAsync(round.Id));
        await RefusedAsync(409, "round_closed", () => node.Operator.CancelAsync(round.Id));
        Assert.Equal(3, Assert.Single((await node.Operator.CloseAsync(round.Id)).Awards).Amount);
        Assert.Equal(Closed.AtDeadline, (await node.Operator.GetRoundAsync(round.Id)).Reason);
    }

    [Fact]
    public async Task Rounds_that_no_node_has_in_memory_end_at_their_deadline_with_no_request()
    {
        await using var before = await platform.StartNodeAsync(_clock);
        await Task.WhenAll(
            Enumerable
                .Range(0, 300)
                .Select(number =>
                    before.Operator.CreateRoundAsync(
                        TestNode.Round(1) with
                        {
                            ClosesAt = Noon.AddDays(number == 0 ? 2 : 1),
                            MinBids = number % 2,
                        }
                    )
                )
        );
        await using var node = await before.RestartAsync();

        _clock.Advance(TimeSpan.FromDays(1));
        await Wait.UntilAsync("all but one alarm is gone", async () =>
        {
            // A wake that fails is tried again only once the clock has moved on.
            _clock.Advance(TimeSpan.FromMilliseconds(100));
            return (await node.SqlAsync("select count(*) from auction.alarms"))[0] == "1";
        });

        Assert.Equal(
            ["round_cancelled 150", "round_settled 149"],
            await node.SqlAsync(
                "select type || ' ' || count(*) from auction.mt_events where type in ('round_settled', 'round_cancelled') group by type order by type"
            )
        );
    }
}
