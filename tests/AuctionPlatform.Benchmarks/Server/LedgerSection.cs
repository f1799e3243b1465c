namespace AuctionPlatform.Benchmarks.Server;

/// <summary>What the ledger costs those who write. A node has no switch for it, so the baseline discards each leaf.</summary>
internal static class LedgerSection
{
    private const double Seconds = 3;
    private const int Pairs = 7;
    private const int InstantBids = 10;

    // The node still hashes and sends each leaf, but the database stores none and has none to enter.
    private const string DiscardLeaves = """
        create function auction.discard() returns trigger language plpgsql as 'begin return null; end';
        create trigger discard before insert on auction.ledger_owed for each row execute function auction.discard();
        """;

    public static async Task RunAsync()
    {
        await using var ours = await Bench.StartAsync();
        await using var baseline = await Bench.StartAsync();
        await baseline.ExecuteAsync(DiscardLeaves);

        Side[] sides = [await Side.OfAsync(ours), await Side.OfAsync(baseline)];
        Report.Header("with the ledger", "leaves discarded");
        Report.Line("bids/s, 100 rounds", await PairsAsync(sides, side => side.Market.Bid(side.Rounds)));
        Report.Line("instant rounds/s", await PairsAsync(sides, side => side.Market.InstantRound(InstantBids)));
    }

    // Each goes first in turn, so that neither always inherits the other's writes to the disk.
    private static async Task<List<(double, double)>> PairsAsync(Side[] sides, Func<Side, string> request)
    {
        foreach (var side in sides)
        {
            await side.RateAsync(request, Bench.WarmUpSeconds);
        }

        List<(double, double)> pairs = [];
        while (pairs.Count < Pairs)
        {
            var rates = new double[2];
            var first = pairs.Count % 2;
            rates[first] = await sides[first].RateAsync(request, Seconds);
            rates[1 - first] = await sides[1 - first].RateAsync(request, Seconds);
            pairs.Add((rates[0], rates[1]));
        }

        return pairs;
    }

    private sealed record Side(Bench Bench, Market Market, string[] Rounds)
    {
        public static async Task<Side> OfAsync(Bench bench)
        {
            var market = await bench.MarketAsync();
            return new(bench, market, market.OpenRounds(100));
        }

        public async Task<double> RateAsync(Func<Side, string> request, double seconds)
        {
            var rate = Market.Run(() => request(this), seconds).PerSecond;
            await Bench.CatchUpAsync();
            return rate;
        }
    }
}
