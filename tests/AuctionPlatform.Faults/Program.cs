using System.CommandLine;
using AuctionPlatform.Faults.Neighbours;
using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Faults.Scenarios;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults;

internal static class Program
{
    private const int ViolationsShown = 10;

    private static readonly Option<int> Seed = new("--seed")
    {
        Description = "Fixes the order of faults and the bids.",
        DefaultValueFactory = _ => 1,
    };
    private static readonly Option<int> Count = new("--count")
    {
        Description = "How many faults.",
        DefaultValueFactory = _ => 54,
    };
    private static readonly Option<int> Skew = new("--skew")
    {
        Description = "Seconds by which the nodes' clocks differ. Needs libfaketime.",
    };
    private static readonly Option<int> Rounds = new("--rounds")
    {
        Description = "How many rounds.",
        DefaultValueFactory = _ => 10_000,
    };

    private static readonly Option<Fault[]> Only = new("--only")
    {
        Description = "The kinds of fault to strike.",
        DefaultValueFactory = _ => FaultRun.UsualFaults,
        AllowMultipleArgumentsPerToken = true,
    };

    private static readonly Option<string> From = new Option<string>("--from")
    {
        Description = "The release to upgrade from.",
        DefaultValueFactory = _ => PastRelease.All[^1].Version,
    }.AcceptOnlyFromAmong([.. PastRelease.All.Select(release => release.Version)]);

    private static readonly Option<bool> SilosFirst = new("--silos-first")
    {
        Description = "Upgrade the gateway last, and not between the silos.",
    };

    private static readonly Option<bool> OnCluster = new("--cluster") { Description = "Use two silos and a gateway." };

    private static readonly Option<double> Seconds = new("--seconds")
    {
        Description = "How long each route is flooded.",
        DefaultValueFactory = _ => 2,
    };
    private static readonly Option<string[]> Stages = new("--stages")
    {
        Description = "Only the stages whose names hold one of these texts.",
        DefaultValueFactory = _ => [],
        AllowMultipleArgumentsPerToken = true,
    };

    private static Task<int> Main(string[] args) =>
        new RootCommand("Runs real nodes through failures, and checks that they keep their promises.")
        {
            Scenario(
                new("faults", "Kills, freezes and cuts off nodes, trustees and the database under load.")
                {
                    Seed,
                    Count,
                    Only,
                    Skew,
                },
                (given, logs) => Testbed.StartClusterAsync(logs, given.GetValue(Skew)),
                (given, bed, api) =>
                    new FaultRun(bed, api, given.GetValue(Seed), Console.Out).RunAsync(
                        FaultRun.Plan(given.GetValue(Only)!, given.GetValue(Count), given.GetValue(Seed))
                    )
            ),
            Scenario(
                new("quick", "Strikes each kind of fault once, with trustees, and then restarts each node."),
                (_, logs) => Testbed.StartClusterAsync(logs),
                (_, bed, api) => QuickAsync(bed, api)
            ),
            Scenario(
                new("rolling-restart", "Restarts each node in turn under the typed client's load."),
                (_, logs) => Testbed.StartClusterAsync(logs),
                (_, bed, _) => new RollingRestart(bed, Console.Out).RunAsync()
            ),
            Scenario(
                new("upgrade", "Moves a loaded cluster from a past release to this code, node by node.")
                {
                    From,
                    SilosFirst,
                },
                async (given, logs) => await Testbed.StartClusterAsync(logs, await ReleaseOf(given).BuildAsync()),
                (given, bed, api) =>
                    new UpgradeRun(bed, api, ReleaseOf(given), Console.Out).RunAsync(given.GetValue(SilosFirst))
            ),
            Scenario(
                new("deadlines", "Leaves rounds alone until their deadlines, and then strikes a storm of last bids.")
                {
                    Rounds,
                },
                (_, logs) => Testbed.StartClusterAsync(logs),
                (given, bed, api) => new Deadlines(bed, api, Console.Out).RunAsync(given.GetValue(Rounds))
            ),
            Scenario(
                new("storm", "Strikes only that storm, on a single node.") { OnCluster },
                (given, logs) =>
                    given.GetValue(OnCluster) ? Testbed.StartClusterAsync(logs) : Testbed.StartSingleNodeAsync(logs),
                (_, bed, api) => new Storm(bed, api, Console.Out).RunAsync()
            ),
            Scenario(
                new("neighbours", "Floods every route and page, while a rival bids.") { Seconds, Stages },
                (_, logs) => NeighboursRun.StartNodeAsync(logs),
                (given, bed, api) =>
                    new NeighboursRun(bed, api, TimeSpan.FromSeconds(given.GetValue(Seconds)), Console.Out).RunAsync(
                        given.GetValue(Stages)!
                    )
            ),
            Scenario(
                new("retention", "Prunes a history through kills, and erases a bidder.") { Rounds },
                (_, logs) => Testbed.StartSingleNodeAsync(logs),
                async (given, bed, _) =>
                {
                    using var retention = new Retention(bed, Console.Out);
                    return await retention.RunAsync(given.GetValue(Rounds));
                }
            ),
            Scenario(
                new("overload", "Offers a node ten times what it can serve."),
                (_, logs) => Testbed.StartSingleNodeAsync(logs),
                (_, bed, api) => new Overload(bed, api, Console.Out).RunAsync()
            ),
        }
            .Parse(args)
            .InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = null });

    private static async Task<IReadOnlyCollection<string>> QuickAsync(Testbed bed, Api api)
    {
        const int seed = 1;
        var plan = FaultRun.Plan(FaultRun.UsualFaults, FaultRun.UsualFaults.Length, seed);
        var violations = await new FaultRun(bed, api, seed, Console.Out).RunAsync(plan);
        return violations.Count > 0 ? violations : await new RollingRestart(bed, Console.Out).RunAsync();
    }

    private static PastRelease ReleaseOf(ParseResult given) => PastRelease.Of(given.GetValue(From)!);

    private static Command Scenario(
        Command command,
        Func<ParseResult, string, Task<Testbed>> start,
        Func<ParseResult, Testbed, Api, Task<IReadOnlyCollection<string>>> run
    )
    {
        command.SetAction(async given =>
        {
            var logs = Directory.CreateTempSubdirectory("auction-faults-").FullName;
            Console.WriteLine($"The nodes' logs go to {logs}.");
            await using var bed = await start(given, logs);
            using var api = new Api(bed.Front.Url, bed.OperatorKey);
            var violations = await run(given, bed, api);
            Console.WriteLine(
                violations.Count == 0
                    ? "Every promise held."
                    : $"Broken promises: {violations.Count}.\n{string.Join('\n', violations.Take(ViolationsShown))}"
            );
            return violations.Count == 0 ? 0 : 1;
        });
        return command;
    }
}
