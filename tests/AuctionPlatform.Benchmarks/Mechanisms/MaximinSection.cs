using AuctionPlatform.Mechanisms;
using Google.OrTools.Sat;

namespace AuctionPlatform.Benchmarks.Mechanisms;

/// <summary>Proving ε = 0.01 for the maximin share, against a general solver that is asked for the same gap.</summary>
internal static class MaximinSection
{
    private const int Sample = 60;

    // CP-SAT takes minutes, and a geometric mean over the sample is steady.
    private const int Repeats = 1;
    private const int CapSeconds = 10;
    private const decimal Epsilon = 0.01m;

    public static void Run()
    {
        Makespan[] all = Instances.Makespans();
        if (all.Length == 0)
        {
            return;
        }

        Makespan[] sample = [.. Enumerable.Range(0, Sample).Select(i => all[i * all.Length / Sample])];
        Timing.WarmUp(() => Array.ForEach(sample, instance => Ours(instance)));
        CpSat(sample.MinBy(instance => instance.Weights.Length)!);
        Console.WriteLine(
            $"{Sample} evenly spaced instances; CP-SAT has {Environment.ProcessorCount} cores and {CapSeconds} s for each; we use one."
        );
        var ratios = new List<double>();
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            Attempt[] ours = Array.ConvertAll(sample, Ours),
                theirs = Array.ConvertAll(sample, CpSat);
            ratios.Add(Mean(theirs) / Mean(ours));
            Console.WriteLine($"maximin: {Describe(ours)}; CP-SAT: {Describe(theirs)}");
        }

        Console.WriteLine($"Ratio of the geometric means, median (least-most): {Spread.Of(ratios)}");
    }

    private static double Mean(Attempt[] attempts) =>
        Math.Exp(attempts.Average(attempt => Math.Log(attempt.Milliseconds)));

    private static string Describe(Attempt[] attempts) =>
        $"{Mean(attempts):F3} ms, {attempts.Count(attempt => attempt.Proved)} proved";

    private static Attempt Ours(Makespan instance)
    {
        Terms terms = Instances.Terms("maximin", instance.Weights) with { Epsilon = Epsilon };
        var proved = false;
        return new Attempt(
            Timing.Once(() => proved = Auctioneer.Partition(terms, 1, instance.N).Certificate.EpsilonMet == true),
            proved
        );
    }

    /// <summary>The assignment model, with the average as a bound and the bundles' symmetry broken. Building it is not timed.</summary>
    private static Attempt CpSat(Makespan instance)
    {
        long[] weights = [.. instance.Weights.OrderDescending()];
        var model = new CpModel();
        IntVar lightest = model.NewIntVar(0, weights.Sum() / instance.N, "lightest");
        LinearExprBuilder[] loads = [.. Enumerable.Range(0, instance.N).Select(_ => LinearExpr.NewBuilder())];
        for (var good = 0; good < weights.Length; good++)
        {
            BoolVar[] places =
            [
                .. Enumerable
                    .Range(0, Math.Min(good + 1, instance.N))
                    .Select(bundle => model.NewBoolVar($"{good} in {bundle}")),
            ];
            model.AddExactlyOne(places);
            for (var bundle = 0; bundle < places.Length; bundle++)
            {
                loads[bundle].AddTerm(places[bundle], weights[good]);
            }
        }

        Array.ForEach(loads, load => model.Add(load >= lightest));
        model.Maximize(lightest);

        // CP-SAT measures its gap against the solution, and we against the bound.
        using var solver = new CpSolver
        {
            StringParameters = $"max_time_in_seconds:{CapSeconds} relative_gap_limit:{Epsilon / (1 - Epsilon)}",
        };
        CpSolverStatus status = CpSolverStatus.Unknown;
        return new Attempt(
            Math.Min(Timing.Once(() => status = solver.Solve(model)), CapSeconds * 1_000),
            status == CpSolverStatus.Optimal
        );
    }

    private readonly record struct Attempt(double Milliseconds, bool Proved);
}
