using AuctionPlatform.Benchmarks.Mechanisms;

var sections = new OrderedDictionary<string, Action>
{
    ["settle"] = SettleSection.Run,
    ["growth"] = GrowthSection.Run,
    ["maximin"] = MaximinSection.Run,
    ["quality"] = QualitySection.Run,
    ["step-limit"] = StepLimitSection.Run,
};

if (args.FirstOrDefault(name => !sections.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no section '{unknown}'. The sections are {string.Join(", ", sections.Keys)}.");
    return 2;
}

foreach (string name in args.Length > 0 ? args : [.. sections.Keys])
{
    Console.WriteLine($"\n== {name} ==");
    sections[name]();
}

return 0;
