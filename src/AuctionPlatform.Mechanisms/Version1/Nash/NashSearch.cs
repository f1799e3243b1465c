using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Theorem 3: closes in on the best Nash welfare of a core, with a partition from below and a proven bound from above.
/// Three methods take ever longer turns; the exact one alone would close any gap.
/// </summary>
internal sealed class NashSearch<T>(Instance<T> core, Split<T> start, NashBound<T> bound, StepBudget budget)
    where T : struct, IBinaryInteger<T>
{
    // A bundle scores a quarter of its logarithm, so that four doublings fit in a full score.
    private const int LogToScoreShift = Logarithm.FractionBits + 2 - 24;
    private const int SweepsBetweenShakes = 6;

    private readonly FixedRandom _random = new();
    private long _allowedGap;
    private long _gap = long.MaxValue;

    public Split<T> Best { get; private set; } = start;

    public NashBound<T> Bound { get; private set; } = bound;

    private bool IsMet => _gap <= _allowedGap;

    /// <summary>Finds the best partition itself. Only for a handful of goods.</summary>
    public void Solve()
    {
        if (Bound.Gap(Best.Loads) > 0)
        {
            Branch();
        }
    }

    /// <summary>
    /// Searches until Nash welfare is within 1 + ε over all the bundles, the giants' too, and tells whether it got
    /// there.
    /// </summary>
    public bool Reach(Exact epsilon, int allBundles)
    {
        // Aim for a ratio that still shows ε once rounded down to four places, where there is one.
        var whole = PowersOfTen.Wide(epsilon.Scale);
        var ratio = (int)Whole.DivideUp(Ratio.One * whole, whole + epsilon.Units);
        var gapOfEpsilon = allBundles * (Logarithm.Below(whole + epsilon.Units) - Logarithm.Above(whole));
        var giantsError = Logarithm.Error * (allBundles - core.Bundles);
        var allowed = (ratio < Ratio.One ? Ratio.GapFor(ratio, allBundles) : gapOfEpsilon) - giantsError;

        // An epsilon finer than the logarithms is met by the very best partition alone.
        _allowedGap = allowed > 2 * Logarithm.Error * core.Bundles ? allowed : 0;
        _gap = Bound.Gap(Best.Loads);
        var schedule = new Schedule(core.Count, epsilon);
        for (; !IsMet && !budget.IsSpent; schedule.Advance())
        {
            Even(Best, schedule.LocalSteps);
            if (!IsMet)
            {
                budget.StartTurn(schedule.ExactSteps);
                Branch();
            }

            if (!IsMet && schedule.RelaxationSteps > 0)
            {
                Relax(schedule);
            }
        }

        return IsMet || _gap <= gapOfEpsilon;
    }

    /// <summary>Local search: evens out pairs of bundles, and shakes them up when that has stopped helping.</summary>
    private void Even(Split<T> from, long steps)
    {
        var rebalancer = new Rebalancer<T>(core, from, budget, _random);
        var average = core.Total.Over(core.Bundles);
        budget.StartTurn(steps);
        var idle = 0;
        var last = long.MaxValue;
        while (!IsMet && budget.Spend(4L * core.Bundles))
        {
            var shake = idle > SweepsBetweenShakes + core.Bundles;
            rebalancer.Sweep(shake ? average >> (2 + _random.Below(6)) : T.Zero);
            var gap = Bound.Gap(rebalancer.Loads);
            idle = shake || gap < last ? 0 : idle + 1;
            last = gap;
            if (gap < _gap)
            {
                Best = rebalancer.Snapshot();
                _gap = gap;
            }
        }
    }

    private void Branch()
    {
        var search = new ProductSearch<T>(core, Best, _allowedGap, budget);
        Bound = search.Run(Bound) ?? Bound;
        Best = search.Best;
        _gap = Bound.Gap(Best.Loads);
    }

    /// <summary>
    /// In a best partition of a core, no load passes the average by more than a good. Scores start from an eighth of
    /// the average, low enough that leaving a bundle empty never pays.
    /// </summary>
    public void Relax(Schedule schedule)
    {
        budget.StartTurn(schedule.RelaxationSteps);
        var average = Whole.DivideUp(core.Total, T.CreateTruncating(core.Bundles));
        var grid = new Grid<T>(core, average, average + core[0], schedule.Resolution);
        var floor = Logarithm.Below(average) - (3L << Logarithm.FractionBits);
        int[] scores =
        [
            0,
            .. Enumerable.Range(1, grid.Top).Select(cells => Score(Logarithm.Above(grid.Cell.Times(cells)) - floor)),
        ];
        var relaxation = new Relaxation<T>(grid, scores, Best, budget);
        var wanted = (Logarithm.OfProduct<T>(Best.Loads) + _allowedGap - (core.Bundles * floor)) >> LogToScoreShift;
        Bound = Bound with
        {
            Log = Math.Min(Bound.Log, (relaxation.Bound(wanted) << LogToScoreShift) + (core.Bundles * floor)),
        };
        _gap = Bound.Gap(Best.Loads);
        if (!IsMet && relaxation.Round() is { } rounded)
        {
            Even(rounded, schedule.LocalSteps);
            schedule.Refine();
        }
    }

    private static int Score(long log) => (int)Math.Max(0, (log >> LogToScoreShift) + 1);
}
