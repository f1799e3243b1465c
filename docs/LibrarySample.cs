using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace Sample;

internal static class LibrarySample
{
    public static async Task RunAsync(Uri server, string operatorKey, TextWriter output)
    {
        Good[] goods = [new("top", 3), new("side", 1)];

        // Mechanisms alone settles an auction, with no server.
        var offline = Auctioneer.Settle(new Auction { Goods = goods, Bids = [new("acme", 5), new("bolt", 2)] });
        output.WriteLine($"Offline revenue: {offline.Revenue}");

        // The same auction as a sealed round. Each bidder has a key of its own.
        var seller = new AuctionClient(server, operatorKey);
        var acme = new AuctionClient(server, (await seller.CreateBidderAsync("acme")).Key);
        var bolt = new AuctionClient(server, (await seller.CreateBidderAsync("bolt")).Key);
        var round = await seller.CreateRoundAsync(
            new NewRound
            {
                Title = "Spring slots",
                Currency = "EUR",
                Goods = goods,
            }
        );

        var receipt = await acme.BidAsync(round.Id, 5);
        await bolt.BidAsync(round.Id, 2);
        foreach (var award in (await seller.CloseAsync(round.Id)).Awards)
        {
            output.WriteLine($"{award.Bidder} gets {string.Join(", ", award.Goods)} for {award.Charge}");
        }

        // Verify throws VerificationException unless the log, the receipt and the outcome all hold.
        var logKey = VerifierKey.Parse(await seller.GetLogKeyAsync());
        var verification = BundleVerifier.Verify(await seller.GetAuditBundleAsync(round.Id), logKey, receipt);
        output.WriteLine($"Verified: {verification.Status}");
    }
}
