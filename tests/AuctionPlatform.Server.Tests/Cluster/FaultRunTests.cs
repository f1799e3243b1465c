using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Faults.Scenarios;
using AuctionPlatform.Server.Tests.Embedded;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Cluster;

/// <summary>The fault harness's short run. It has the machine to itself, because a starved silo is rightly declared dead.</summary>
[Collection(nameof(FaultRunTests))]
[CollectionDefinition(nameof(FaultRunTests), DisableParallelization = true)]
public sealed class FaultRunTests
{
    private const int Seed = 1;

    [Fact]
    public async Task A_cluster_keeps_its_promises_through_each_kind_of_fault_and_a_rolling_restart()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The harness needs Unix signals.");
        using var logs = new Scratch();
        using var report = new StringWriter();
        List<string> violations = [];

        await using (var bed = await Testbed.StartClusterAsync(logs.Folder))
        {
            using var api = new Api(bed.Front.Url, bed.OperatorKey);
            violations.AddRange(
                await new FaultRun(bed, api, Seed, report).RunAsync(
                    FaultRun.Plan(FaultRun.UsualFaults, FaultRun.UsualFaults.Length, Seed)
                )
            );
            violations.AddRange(violations.Count == 0 ? await new RollingRestart(bed, report).RunAsync() : []);
        }

        var endsOfLogs = Directory
            .GetFiles(logs.Folder)
            .SelectMany(log => File.ReadLines(log).TakeLast(40).Prepend(log));
        Assert.True(
            violations.Count == 0,
            string.Join('\n', [.. violations.Take(10), report.ToString(), .. endsOfLogs])
        );
    }
}
