using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Access;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Sharing;

/// <summary>What callers with no right to a thing can make a node do. Each test harms its node, so it has its own.</summary>
public sealed class StrangerTests(Platform platform)
{
    [Fact]
    public async Task A_stranger_is_turned_from_a_finished_round_before_any_of_it_is_read()
    {
        await using var node = await platform.StartNodeAsync();
        var (guest, stranger) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        var round = TestNode.Round(1) with { Roster = [new(guest.Id)], Bids = [new Bid(guest.Id, 1)] };
        await node.Operator.CreateRoundAsync(round);
        await Wait.UntilAsync("it is listed", async () => !(await node.Operator.ListRoundsAsync()).Stale);

        // Whoever read the round now would find it damaged.
        await node.SqlAsync($"delete from auction.mt_events where stream_id = 'round/{round.Id}' and version > 1");

        foreach (var route in (string[])["", "/audit", "/outcome", "?at=3", "/bids/mine"])
        {
            var reply = await node.SendAsync("GET", $"/v1/rounds/{round.Id}{route}", stranger.Key);
            reply.IsProblem(404, "round_not_found");
        }
    }

    [Fact]
    public async Task Wrong_keys_are_limited_and_counted_and_lock_out_no_valid_key()
    {
        await using var node = await platform.StartNodeAsync();
        var victim = await node.NewBidderAsync();
        List<int> statuses = [];

        await Wait.UntilAsync("wrong keys are limited", async () =>
        {
            var keys = Enumerable
                .Range(0, 300)
                .Select(number =>
                    number % 2 == 0 ? $"bidder.{TestNode.NewId("nobody")}.secret" : $"bidder.{victim.Id}.guess{number}"
                );
            var wrong = Task.WhenAll(keys.Select(key => node.SendAsync("GET", "/v1/rounds", key)));
            var newcomer = await node.NewBidderAsync();
            foreach (var key in (string[])[victim.Key, newcomer.Key, TestNode.OperatorKey])
            {
                Assert.Equal(200, (await node.SendAsync("GET", "/v1/rounds", key)).Status);
            }

            statuses.AddRange((await wrong).Select(reply => reply.Status));
            return statuses.Contains(429);
        });

        Assert.Equal([401, 429], statuses.Distinct().Order());
        await Wait.UntilAsync("they are counted", async () =>
            (await node.SendAsync("GET", "/metrics", key: null)).Text.Contains(
                "auction_wrong_keys",
                StringComparison.Ordinal
            )
        );
    }

    [Theory]
    [InlineData("aaaaaaaaaaaaaaaa")]
    [InlineData("0123456789abcdef")]
    [InlineData("1234567890123456")]
    [InlineData("passwordpassword")]
    [InlineData("Password12345678!")]
    [InlineData("qwertyuiopasdfgh")]
    [InlineData("my-operator-key-2027")]
    [InlineData("change-me-please-now")]
    [InlineData("abcabcabcabcabcabcabcabc")]
    public void A_careless_key_is_called_guessable(string key) => Assert.True(KeyStrength.IsGuessable(key));

    [Fact]
    public void A_random_key_is_not_called_guessable()
    {
        var random = new Random(1);
        var bytes = new byte[16];
        for (var trial = 0; trial < 1_000; trial++)
        {
            random.NextBytes(bytes);
            string[] keys = [Convert.ToHexStringLower(bytes), Convert.ToBase64String(bytes), $"{new Guid(bytes)}"];
            Assert.DoesNotContain(keys, KeyStrength.IsGuessable);
        }
    }
}
