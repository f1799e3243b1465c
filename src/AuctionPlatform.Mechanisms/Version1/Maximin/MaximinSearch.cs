using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Closes in on the maximin share μ of a core. <see cref="Lower"/> is the lightest bundle of <see cref="Best"/>, and
/// <see cref="Upper"/> is proven. Three methods take ever longer turns; the exact one alone would close any gap.
/// </summary>
internal sealed class MaximinSearch<T>(Instance<T> core, Split<T> start, T upper, StepBudget budget)
    where T : struct, IBinaryInteger<T>
{
    private const int Recounts = 6;
    private const int BisectionsInTurn = 3;

    private readonly FixedRandom _random = new();

    // 1 − ε as a fraction.
    private BigInteger _kept = BigInteger.One;
    private BigInteger _whole = BigInteger.One;

    public Split<T> Best { get; private set; } = start;

    public T Lower { get; private set; } = start.Lightest;

    public T Upper { get; private set; } = upper;

    /// <summary>The lightest bundle that would meet ε under the present bound.</summary>
    private T Goal => T.CreateTruncating(Whole.DivideUp(Whole.Wide(Upper) * _kept, _whole));

    /// <summary>The highest target whose refutation would meet ε with the present partition.</summary>
    private T Doubt => T.CreateTruncating(Whole.Wide(Lower) * _whole / _kept) + T.One;

    private bool IsMet => Lower >= Goal;

    /// <summary>Finds μ itself. Only for a handful of goods.</summary>
    public void Solve()
    {
        while (Lower < Upper && budget.HasSteps)
        {
            Decide(Lower + ((Upper - Lower) >> 2) + T.One);
            if (Lower < Upper)
            {
                Decide(Lower + T.One);
            }
        }
    }

    /// <summary>
    /// Searches until <see cref="Lower"/> ≥ (1 − ε) <see cref="Upper"/>, and tells whether it got there.
    /// </summary>
    public bool Reach(Exact epsilon)
    {
        _whole = PowersOfTen.Wide(epsilon.Scale);
        _kept = _whole - epsilon.Units;
        Recount();
        var schedule = new Schedule(core.Count, epsilon);
        for (; !IsMet && !budget.IsSpent; schedule.Advance())
        {
            Lift(Best, schedule.LocalSteps);
            budget.StartTurn(schedule.ExactSteps);
            while (!IsMet && budget.HasSteps)
            {
                Decide(Doubt);
            }

            if (!IsMet && schedule.RelaxationSteps > 0)
            {
                Relax(schedule);
            }
        }

        return IsMet;
    }

    // Taking away a good and a bundle never lowers μ, and goods past the bound only blur the count.
    private void Recount()
    {
        for (int round = 0, giants = 0; round < Recounts && !IsMet && core[giants] >= Upper; round++)
        {
            while (giants < core.Bundles - 1 && core[giants] >= Upper)
            {
                giants++;
            }

            Upper = T.Min(Upper, CountingBound.EvenestLoads(core.Without(giants))[0]);
        }
    }

    /// <summary>Local search toward the goal, and after each failure toward half as much gain.</summary>
    private void Lift(Split<T> from, long steps)
    {
        var rebalancer = new Rebalancer<T>(core, from, budget, _random);
        for (var failures = 0; failures < BisectionsInTurn && !IsMet && !budget.IsSpent; )
        {
            budget.StartTurn(steps / BisectionsInTurn);
            var target = Lower + T.Max((Goal - Lower) >> failures, T.One);
            failures += rebalancer.Cover(target) ? 0 : 1;
            Offer(rebalancer.Snapshot());
        }
    }

    private void Decide(T target)
    {
        var search = new CoverSearch<T>(core, target, budget);
        if (search.Find() is { } found)
        {
            Offer(found);
        }
        else if (search.Refuted)
        {
            Upper = target - T.One;
        }
    }

    /// <summary>
    /// Either the configuration LP refutes the doubt, or its solution rounds to a partition near it.
    /// If a gap remains, the same is tried at the highest target that the LP allows.
    /// </summary>
    public void Relax(Schedule schedule)
    {
        budget.StartTurn(schedule.RelaxationSteps);
        var allowed = Doubt;
        if (!RoundAndLift(Examine(allowed, schedule), schedule) || IsMet)
        {
            return;
        }

        budget.StartTurn(schedule.RelaxationSteps);
        Relaxation<T>? highest = null;
        allowed = T.Max(allowed, Lower);
        while (!IsMet && budget.HasSteps && Upper - allowed > Upper.Over(schedule.Resolution))
        {
            var target = (allowed + Upper + T.One) >> 1;
            if (Examine(target, schedule) is { } relaxation)
            {
                allowed = target;
                highest = relaxation;
            }
        }

        budget.StartTurn(schedule.RelaxationSteps);
        RoundAndLift(IsMet ? null : highest, schedule);
        schedule.Refine();
    }

    /// <summary>The LP for a target, if it was solved and allows that target.</summary>
    private Relaxation<T>? Examine(T target, Schedule schedule)
    {
        var grid = new Grid<T>(core, target, target, schedule.Resolution);
        var relaxation = new Relaxation<T>(grid, CoverScores(grid.Top), Best, budget);
        var allCovered = (long)core.Bundles * ConfigurationLp.FullScore;
        if (relaxation.Bound(allCovered) < allCovered)
        {
            Upper = target - T.One;
            return null;
        }

        return budget.HasSteps ? relaxation : null;
    }

    private bool RoundAndLift(Relaxation<T>? relaxation, Schedule schedule)
    {
        if (relaxation?.Round() is not { } rounded)
        {
            return false;
        }

        Offer(rounded);
        Lift(rounded, schedule.LocalSteps);
        return true;
    }

    // Only a covered bundle scores in full. The slope below the target gives the rounding a direction.
    private static int[] CoverScores(int top) =>
        [
            .. Enumerable
                .Range(0, top + 1)
                .Select(size =>
                    (int)Math.Max(0, ConfigurationLp.FullScore - (8L * ConfigurationLp.FullScore * (top - size) / top))
                ),
        ];

    private void Offer(Split<T> split)
    {
        if (split.Lightest > Lower)
        {
            Best = split;
            Lower = split.Lightest;
        }
    }
}
