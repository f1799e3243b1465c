using AuctionPlatform.Benchmarks.Mechanisms;
using AuctionPlatform.Benchmarks.Server;

var sections = new OrderedDictionary<string, Func<Task>>
{
    ["bids"] = BidsSection.RunAsync,
    ["release"] = BidsSection.BesideLastReleaseAsync,
    ["instant"] = InstantSection.RunAsync,
    ["costs"] = CostsSection.RunAsync,
    ["history"] = HistorySection.RunAsync,
    ["replay"] = HistorySection.ReplayAsync,
    ["ledger"] = LedgerSection.RunAsync,
    ["audit"] = AuditSection.RunAsync,
    ["deliveries"] = BillsSection.DeliveriesAsync,
    ["long-bill"] = BillsSection.LongBillAsync,
    ["draws"] = DrawsSection.RunAsync,
    ["long-series"] = DrawsSection.LongSeriesAsync,
    ["trustees"] = () => TrusteesSection.RunAsync(roundKeys: false),
    ["round-keys"] = () => TrusteesSection.RunAsync(roundKeys: true),
    ["backtest"] = BacktestSection.RunAsync,
    ["large-round"] = ScaleSection.LargeRoundAsync,
    ["hard-partition"] = ScaleSection.HardPartitionAsync,
    ["many-rounds"] = ScaleSection.ManyRoundsAsync,
    ["settle"] = () => Task.Run(SettleSection.Run),
    ["growth"] = () => Task.Run(GrowthSection.Run),
    ["capacity"] = () => Task.Run(CapacitySection.Run),
    ["maximin"] = () => Task.Run(MaximinSection.Run),
    ["quality"] = () => Task.Run(QualitySection.Run),
    ["step-limit"] = () => Task.Run(StepLimitSection.Run),
};

if (args.FirstOrDefault(name => !sections.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no section '{unknown}'. The sections are {string.Join(", ", sections.Keys)}.");
    return 2;
}

foreach (var name in args.Length > 0 ? args : [.. sections.Keys])
{
    Console.WriteLine($"\n== {name} ==");
    await sections[name]();
}

return 0;
