using System.Globalization;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>What a bid and an instant round cost: bytes stored, and processor time in each tier. It needs Linux.</summary>
internal static class CostsSection
{
    private const double Seconds = 4;
    private const int InstantBids = 10;
    private const int StoredRounds = 50_000;

    // The unit of the times in /proc.
    private const double MicrosecondsInTick = 10_000;

    private const string TableBytes = """
        select string_agg(relname || ' ' || pg_total_relation_size(oid), ',') from pg_class
        where relnamespace = 'auction'::regnamespace and relkind = 'r'
        """;

    public static async Task RunAsync()
    {
        await BytesAsync();
        await ProcessorAsync();
    }

    // Nothing is vacuumed or packed first: it is what the database has grown by, indexes and dead rows included.
    private static async Task BytesAsync()
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync();
        await bench.CatchUpAsync();
        var before = await TableBytesAsync(bench);
        market.Run(() => market.InstantRound(InstantBids), double.MaxValue, count: StoredRounds);
        await bench.CatchUpAsync();
        await market.Operator.GetLedgerCheckpointAsync();

        var grown = (await TableBytesAsync(bench))
            .Select(table => (Table: table.Key, Bytes: (table.Value - before[table.Key]) / StoredRounds))
            .OrderByDescending(table => table.Bytes)
            .ToList();
        var parts = grown.Where(table => table.Bytes >= 1).Select(table => $"{table.Table} {table.Bytes:N0}");
        Console.WriteLine($"Bytes for each of {StoredRounds:N0} instant rounds: {grown.Sum(table => table.Bytes):N0}");
        Console.WriteLine($"  {string.Join("; ", parts)}");
    }

    private static async Task<Dictionary<string, double>> TableBytesAsync(Bench bench) =>
        (await bench.QueryAsync<string>(TableBytes))
            .Split(',')
            .Select(table => table.Split(' '))
            .ToDictionary(table => table[0], table => double.Parse(table[1], CultureInfo.InvariantCulture));

    private static async Task ProcessorAsync()
    {
        await using var bench = await Bench.StartAsync();
        await using var gateway = await bench.GatewayAsync();
        var market = new Market(gateway.Url, (await bench.MarketAsync()).BidderKeys);
        var postmaster = ParentOf(
            await bench.QueryAsync<int>("select pid from pg_stat_activity where backend_type = 'checkpointer'")
        );
        int[] tiers = [gateway.Id, bench.Node.Id, postmaster];
        var rounds = market.OpenRounds(100);

        Console.WriteLine($"{"processor µs, median (least-most)", -40}{"gateway", -24}{"silo", -24}PostgreSQL");
        await LineAsync("a bid, 100 rounds", () => market.Bid(rounds));
        await LineAsync("an instant round", () => market.InstantRound(InstantBids));

        async Task LineAsync(string work, Func<string> request)
        {
            await CostsAsync(request, Bench.WarmUpSeconds);
            var repeats = await Report.RepeatAsync(() => CostsAsync(request, Seconds));
            var cells = tiers.Select((_, tier) => $"{Report.Text(repeats.Select(costs => costs[tier])), -24}");
            Console.WriteLine($"{work, -40}{string.Concat(cells)}");
        }

        // The read models' work counts too, so the clock stops once they are current.
        async Task<double[]> CostsAsync(Func<string> request, double seconds)
        {
            var before = Array.ConvertAll(tiers, TicksWithChildren);
            var served = market.Run(request, seconds).Milliseconds.Count;
            await bench.CatchUpAsync();
            return
            [
                .. tiers.Select((pid, tier) => (TicksWithChildren(pid) - before[tier]) * MicrosecondsInTick / served),
            ];
        }
    }

    private static int ParentOf(int pid) => int.Parse(Stat(pid)[1], CultureInfo.InvariantCulture);

    /// <summary>User and system time of a process, and of its children, living or ended.</summary>
    private static long TicksWithChildren(int pid)
    {
        try
        {
            var own = Stat(pid)[11..15].Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture));
            var children = File.ReadAllText($"/proc/{pid}/task/{pid}/children")
                .Split(' ', StringSplitOptions.RemoveEmptyEntries);
            return own + children.Sum(child => TicksWithChildren(int.Parse(child, CultureInfo.InvariantCulture)));
        }
        catch (IOException)
        {
            // It has just ended.
            return 0;
        }
    }

    /// <summary>The fields after the process's name, which may hold spaces.</summary>
    private static string[] Stat(int pid)
    {
        var line = File.ReadAllText($"/proc/{pid}/stat");
        return line[(line.LastIndexOf(')') + 2)..].Split(' ');
    }
}
