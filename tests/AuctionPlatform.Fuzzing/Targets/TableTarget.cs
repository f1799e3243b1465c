using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Fuzzing;

internal sealed class TableTarget : Target
{
    private static readonly TableOptions NoFlags = new((setting, _) => $"{setting}", _ => { });
    private static readonly Terms Terms = new() { Currency = "EUR", Goods = [new Good("g", 1)] };

    public override IEnumerable<byte[]> Seeds => Texts("bidder,amount\na,1\n");

    public override void Run(byte[] input) =>
        MayRefuse<InvalidAuctionException>(() => AuctionTables.Bids(new InputFile("input", input), NoFlags, Terms));
}
