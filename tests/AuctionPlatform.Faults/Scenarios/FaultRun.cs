using AuctionPlatform.Faults.Checks;
using AuctionPlatform.Faults.Rig;

namespace AuctionPlatform.Faults.Scenarios;

/// <summary>Strikes a cluster with one fault after another, then checks every round. The seed fixes the plan and the bids, but not the timing.</summary>
internal sealed class FaultRun(Testbed bed, Api api, int seed, TextWriter output)
{
    private const int Bidders = 16;
    private const int RoundsClosedOnRequest = 6;
    private const int RoundsWithDeadline = 3;

    private readonly Random _random = new(seed);
    private readonly Ledger _ledger = new();
    private readonly List<Round> _rounds = [];
    private readonly List<(Fault Fault, double Seconds)> _recoveries = [];

    /// <summary>Every fault but the minute-long outage.</summary>
    public static Fault[] UsualFaults => [.. Enum.GetValues<Fault>().Where(fault => fault != Fault.DatabaseOutage)];

    /// <summary>Deals the kinds out evenly, in a seeded order.</summary>
    public static IEnumerable<Fault> Plan(Fault[] kinds, int count, int seed)
    {
        var random = new Random(seed);
        return Enumerable.Range(0, count).SelectMany(_ => kinds.OrderBy(_ => random.Next())).Take(count);
    }

    /// <summary>Returns the broken promises. It stops at the first fault after which there are any.</summary>
    public async Task<IReadOnlyCollection<string>> RunAsync(IEnumerable<Fault> plan)
    {
        var bidders = await api.RegisterAsync(Bidders + 1);
        var inspection = new Inspection(api, _ledger);
        await using var watch = new LedgerWatch(bed, api, addsLeaves: true);
        await using var trustees = await TrusteeLoad.StartAsync(bed, bidders, seed);
        await using var deliveries = await DeliveryLoad.StartAsync(bed, api, seed);
        await using var series = await SeriesLoad.StartAsync(bed, api, bidders, seed);
        try
        {
            foreach (var fault in plan.TakeWhile(_ => _ledger.Violations.Count == 0))
            {
                await inspection.CheckAsync(await RunEpisodeAsync(fault, bidders));
            }

            if (_ledger.Violations.Count == 0)
            {
                // New processes hold nothing in memory, so these answers come from the database alone.
                await Task.WhenAll(bed.Silos.Select(silo => silo.StartAsync()));
                (await trustees.CheckAsync()).ForEach(_ledger.Violation);
                (await deliveries.CheckAsync()).ForEach(_ledger.Violation);
                (await series.CheckAsync()).ForEach(_ledger.Violation);
                await inspection.WaitUntilListedAsSettledAsync(_rounds);
                await inspection.CheckAsync(_rounds);
                (await watch.CheckAsync()).ForEach(_ledger.Violation);
                await inspection.AuditAsync(bed);
            }
        }
        catch (Exception stuck) when (stuck is TimeoutException or InvalidOperationException)
        {
            _ledger.Violation(stuck.Message);
        }

        Summarise();
        await output.WriteLineAsync($"{watch.Summary} {trustees.Summary} {deliveries.Summary} {series.Summary}");
        return _ledger.Violations;
    }

    /// <summary>Returns the rounds that it closed.</summary>
    private async Task<Round[]> RunEpisodeAsync(Fault fault, Bidder[] bidders)
    {
        var number = _recoveries.Count + 1;
        var open = await Task.WhenAll(
            Enumerable.Range(0, RoundsClosedOnRequest).Select(place => api.OpenAsync($"fault-{number}-{place}"))
        );
        var timed = await Task.WhenAll(
            Enumerable.Range(0, RoundsWithDeadline).Select(place => OpenTimedAsync($"fault-{number}-timed-{place}"))
        );
        _rounds.AddRange([.. open, .. timed]);

        await using var load = new BiddingLoad(api, _ledger, bidders[1..], [.. open, .. timed], _random);
        var episode = new Episode(bed, api, _ledger, load, bidders[0], open, _random);
        await Task.Delay(_random.Next(500, 1500));
        var recovery = await episode.StrikeAsync(fault);

        // Closed twice at once, while bids still arrive.
        await Task.WhenAll(open.Concat(open).Select(episode.CloseAsync));
        await load.FinishAsync();
        _recoveries.Add((fault, recovery.TotalSeconds));
        await output.WriteLineAsync(
            $"{DateTime.UtcNow:HH:mm:ss} {number, 4} {fault, -22}{recovery.TotalSeconds, 5:F1} s"
        );
        if (fault != Fault.DatabaseOutage)
        {
            await Task.WhenAll(bed.Silos.Select(silo => silo.SuperviseAsync()));
        }

        if (bed.Nodes.FirstOrDefault(node => node.Process.HasExited) is { } lost)
        {
            _ledger.Violation($"The node at {lost.Url} exited, though no fault struck it.");
        }

        return open;
    }

    private Task<Round> OpenTimedAsync(string id) =>
        api.OpenClosingInAsync(id, TimeSpan.FromMilliseconds(_random.Next(3_000, 9_000)), bed.Skew);

    private void Summarise()
    {
        output.WriteLine($"\n{"Seconds until bids were taken", -30}{"faults", 8}{"median", 8}{"worst", 8}");
        foreach (
            var kind in _recoveries
                .GroupBy(recovery => recovery.Fault, recovery => recovery.Seconds)
                .OrderBy(kind => kind.Key)
        )
        {
            output.WriteLine($"{kind.Key, -30}{kind.Count(), 8}{Percentile.Of(kind, 50), 8:F1}{kind.Max(), 8:F1}");
        }

        output.WriteLine(
            $"\nSeed {seed}: {_recoveries.Count} faults, {_rounds.Count} rounds, {_ledger.ReceiptCount} receipts, {api.Retries} retries, "
                + $"{bed.Silos.Sum(silo => silo.FalseDeaths)} false deaths."
        );
    }
}
