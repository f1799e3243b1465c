using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Scenarios;

/// <summary>Rounds that nobody asks about. It watches the database, since a request would wake them.</summary>
internal sealed class Deadlines(Testbed bed, Api api, TextWriter output)
{
    private const int LoneRounds = 10;

    private static readonly TimeSpan LoneLimit = TimeSpan.FromSeconds(1);

    public async Task<IReadOnlyCollection<string>> RunAsync(int crowd)
    {
        List<string> violations = [];
        var lateness = new List<TimeSpan>();
        for (var number = 1; number <= LoneRounds; number++)
        {
            var closesAt = DateTimeOffset.UtcNow.AddSeconds(2 + (number * 0.13));
            await api.OpenAsync($"lone-{number}", closesAt);
            await Wait.UntilAsync("the lone round closes", async () =>
                await bed.CountEventsAsync("round_closed") == number
            );
            lateness.Add(DateTimeOffset.UtcNow - closesAt);
        }

        await output.WriteLineAsync(
            $"{LoneRounds} lone rounds were seen closed {lateness.Min().TotalSeconds:F2} to {lateness.Max().TotalSeconds:F2} s after their deadlines."
        );
        if (lateness.Min() < TimeSpan.Zero || lateness.Max() > LoneLimit)
        {
            violations.Add("A lone round did not close in the second after its deadline.");
        }

        await CrowdAsync("in-memory", crowd, meanwhile: () => Task.CompletedTask);
        await CrowdAsync("after-restart", crowd, meanwhile: () =>
            Task.WhenAll(bed.Silos.Select(silo => silo.StartAsync()))
        );
        if (
            await bed.QueryAsync<long>(
                "select count(distinct stream_id) from auction.mt_events where type = 'round_settled'"
            )
            != LoneRounds + (2 * crowd)
        )
        {
            violations.Add("Not every round settled exactly once.");
        }

        return [.. violations, .. await new Storm(bed, api, output).RunAsync()];
    }

    private async Task CrowdAsync(string name, int count, Func<Task> meanwhile)
    {
        var closesAt = DateTimeOffset.UtcNow.AddSeconds(20 + (count * 0.003));
        await Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = 64 }, async (number, _) =>
            await api.OpenAsync($"{name}-{number}", closesAt)
        );
        await meanwhile();
        var opened = await bed.CountEventsAsync("round_opened");
        await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, (closesAt - DateTimeOffset.UtcNow).TotalSeconds)));
        await Wait.UntilAsync("every round settles", async () =>
        {
            await Task.Delay(250);
            return await bed.CountEventsAsync("round_settled") >= opened;
        });
        await output.WriteLineAsync(
            $"{count} rounds ({name}) had all settled {(DateTimeOffset.UtcNow - closesAt).TotalSeconds:F1} s after their one deadline."
        );
    }
}
