using AuctionPlatform.Audit;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Core.Internal;

namespace AuctionPlatform.Server.Tests.Cluster;

public sealed class DeactivationTests(Platform platform)
{
    [Fact]
    public async Task Each_bid_is_stored_once_while_its_round_keeps_leaving_memory()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(3, 1))).Id;
        var bidders = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => node.NewBidderAsync()));
        var round = node.Node.Services.GetRequiredService<IGrainFactory>().Round(id);

        List<Domain.Proofs.Receipt> receipts = [];
        for (var amount = 1; amount <= 10; amount++)
        {
            var bids = Task.WhenAll(bidders.Select(bidder => bidder.Client.BidAsync(id, amount)));
            await round.AsReference<IGrainManagementExtension>().DeactivateOnIdle();
            receipts.AddRange(await bids);
        }

        await node.Operator.CloseAsync(id);
        var (bundle, key) = (await node.Operator.GetAuditBundleAsync(id), await node.LogKeyAsync());
        Assert.Equal(Enumerable.Range(1, 80), receipts.Select(receipt => receipt.Index).Order());
        Assert.All(receipts, receipt => Assert.Equal(bundle.Entries[receipt.Index], receipt.Entry));
        BundleVerifier.Verify(bundle, key, receipts[^1]);
    }

    [Fact]
    public async Task A_silo_reads_an_account_directly_only_while_its_grain_holds_it_unchanged()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        var stream = $"bidder/{bidder.Id}";
        var local = node.Node.Services.GetRequiredService<LocalAccounts>();
        var grain = node.Node.Services.GetRequiredService<IGrainFactory>().Account(stream);
        await grain.FindAsync();
        Assert.False(local.Find(stream)!.IsSuspended);

        await grain.ChangeAsync(new Domain.Accounts.Suspended(DateTimeOffset.UtcNow));
        Assert.Null(local.Find(stream));

        await grain.FindAsync();
        Assert.True(local.Find(stream)!.IsSuspended);

        await grain.AsReference<IGrainManagementExtension>().DeactivateOnIdle();
        await Wait.UntilAsync("the account has left", () => Task.FromResult(local.Find(stream) is null));
    }
}
