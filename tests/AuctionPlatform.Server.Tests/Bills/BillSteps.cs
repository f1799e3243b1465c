using AuctionPlatform.Client;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Bills;

internal static class BillSteps
{
    /// <summary>
    /// Goods of 300 and 100 clicks, billed by delivery. The first bidder wins g1 for 700, and the second g2 for 100. The
    /// third loses.
    /// </summary>
    public static NewRound ByDelivery(string first, string second) =>
        TestNode.Round(300, 100) with
        {
            Billing = BillingBasis.Delivery,
            MaxWinners = 2,
            Currency = "eur",
            Unit = "click",
            Bids = [new(first, 5), new(second, 3), new(TestNode.NewId("loser"), 1)],
        };

    public static async Task<DeliveryAnswer> DeliverAsync(
        this TestNode node,
        string id,
        string round,
        string bidder,
        Exact quantity
    ) => (await node.Operator.DeliverAsync([new(id, round, bidder, quantity)])).Items.Single();

    public static NewCredit Credit(Exact amount) =>
        new()
        {
            Amount = amount,
            Currency = "EUR",
            Reason = "The banner was down.",
        };

    public static async Task<List<BillLine>> LinesAsync(
        this AuctionClient client,
        string? bidder = null,
        int pageItems = 1_000
    )
    {
        List<BillLine> lines = [];
        string? next = null;
        do
        {
            var page = await client.GetBillsAsync(new() { Bidder = bidder }, next, pageItems);
            lines.AddRange(page.Items);
            next = page.Next;
        } while (next is not null);
        return lines;
    }
}
