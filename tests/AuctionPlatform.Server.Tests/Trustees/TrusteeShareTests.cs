using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Access;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Trustees;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Tests.Trustees;

public sealed class TrusteeShareTests(JumpingNode site) : IClassFixture<JumpingNode>
{
    [Fact]
    public async Task A_trustee_reads_large_logs_within_its_share_and_small_ones_beside_it()
    {
        using var committee = await Committee.FormAsync(site.Node, site.Clock);
        var (large, small) = (await committee.OpenAsync(), await committee.OpenAsync());
        await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => BidFiftyTimesAsync(large)));
        committee.PassDeadline();

        var lane = site.Node.Node.Services.GetRequiredService<Lanes>().LargeLogs;
        var greedy = new Caller(Role.Trustee, committee.A.Id, new(0));
        using var leave = new CancellationTokenSource();
        using var running = (await lane.EnterAsync(greedy, leave.Token)).Value;
        var waiting = Task.WhenAll(Enumerable.Range(0, 64).Select(_ => lane.EnterAsync(greedy, leave.Token).AsTask()));

        (await ClosingAsync(committee.A, large)).IsProblem(429, "rate_limited", "large rounds");
        Assert.Equal(200, (await ClosingAsync(committee.A, small)).Status);
        Assert.Equal(200, (await ClosingAsync(committee.B, large)).Status);

        await leave.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
    }

    [Fact]
    public async Task Trustees_share_one_read_of_a_closed_log()
    {
        using var committee = await Committee.FormAsync(site.Node, site.Clock);
        var id = await committee.OpenAsync();
        await (await site.Node.NewBidderAsync()).Client.BidSealedAsync(id, 2);
        committee.PassDeadline();
        var round = await site.Node.Operator.GetRoundAsync(id);
        var logs = site.Node.Node.Services.GetRequiredService<TrusteeLogs>();

        var read = await Task.WhenAll(ReadAsync(committee.A), ReadAsync(committee.B));

        Assert.Single(read[0].Value!.Closing.Envelopes);
        Assert.Same(read[0].Value, read[1].Value);

        Task<Domain.Result<ClosedLog>> ReadAsync(Member member) =>
            logs.ClosedAsync(new(Role.Trustee, member.Id, new(0)), round, default);
    }

    private Task<RawReply> ClosingAsync(Member trustee, string round) =>
        site.Node.SendAsync("GET", $"/v1/duties/{round}/closing", trustee.Key);

    private async Task BidFiftyTimesAsync(string round)
    {
        var bidder = await site.Node.NewBidderAsync();
        for (var amount = 1; amount <= 50; amount++)
        {
            await bidder.Client.BidSealedAsync(round, amount);
        }
    }
}
