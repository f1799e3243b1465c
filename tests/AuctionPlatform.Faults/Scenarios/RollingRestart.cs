using System.Collections.Concurrent;
using System.Diagnostics;
using AuctionPlatform.Faults.Rig;

namespace AuctionPlatform.Faults.Scenarios;

/// <summary>Stops each node with SIGTERM and starts it again, under a <see cref="SellingLoad"/>.</summary>
internal sealed class RollingRestart(Testbed bed, TextWriter output)
{
    public ConcurrentQueue<string> Violations { get; } = new();

    public async Task<IReadOnlyCollection<string>> RunAsync()
    {
        var load = new SellingLoad(bed, Violations);
        await load.RunDuringAsync(async () =>
        {
            foreach (var node in bed.Nodes)
            {
                await RestartAsync(node);
            }
        });
        await output.WriteLineAsync(load.Summary);
        return Violations;
    }

    public async Task RestartAsync(Node node)
    {
        await Task.Delay(TimeSpan.FromSeconds(1));
        var began = Stopwatch.GetTimestamp();
        var code = await node.Process.TerminateAsync();
        if (code != 0)
        {
            Violations.Enqueue($"The node at {node.Url} exited with code {code} on SIGTERM.");
        }

        var seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        await output.WriteLineAsync($"The node at {node.Url} drained in {seconds:F1} s.");
        await node.StartAsync();
    }
}
