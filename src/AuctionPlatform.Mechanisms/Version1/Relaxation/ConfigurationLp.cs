namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// The configuration LP, by column generation: choose bundles, in fractions, for the highest total score. For any
/// prices on the goods, no partition scores more than the price of all goods plus n times the best profit of one
/// bundle. That bound is computed in integers.
/// </summary>
internal sealed class ConfigurationLp
{
    public const int FullScore = 1 << 24;

    // How far the prices are drawn toward the best so far, tried in turn. Without that pull they swing for a long time.
    private static readonly double[] Pulls = [0.8, 0.3, 0.02, 0];

    private readonly int[] _counts;
    private readonly int _bundles;
    private readonly StepBudget _budget;
    private readonly Knapsack _knapsack;
    private readonly Simplex _simplex;
    private readonly List<Configuration> _known;
    private int[] _anchor;

    /// <summary>The seeds are configurations worth trying first, such as the bundles of a good partition.</summary>
    public ConfigurationLp(
        int[] sizes,
        int[] counts,
        int bundles,
        int[] scores,
        IEnumerable<Configuration> seeds,
        StepBudget budget
    )
    {
        _counts = counts;
        _bundles = bundles;
        _budget = budget;
        _known = [.. seeds];
        _knapsack = new Knapsack(sizes, counts, scores);
        _simplex = new Simplex(counts, bundles, budget);
        Bound = (long)bundles * scores[^1];

        // The first prices are in proportion to size, at about the slope of the score.
        _anchor = Array.ConvertAll(sizes, size => (int)((long)scores[^1] * size / (scores.Length - 1)));
        budget.Spend(2 * _knapsack.Steps);
    }

    /// <summary>No partition scores more.</summary>
    public long Bound { get; private set; }

    public IEnumerable<(Configuration Configuration, double Amount)> Solution => _simplex.Solution;

    /// <summary>
    /// Runs until the LP is solved, the bound is under <paramref name="wanted"/>, or the steps run out.
    /// </summary>
    public void Solve(long wanted)
    {
        while (
            _budget.HasSteps
            && Bound >= wanted
            && ((double)Bound / FullScore) - _simplex.Objective > 1e-6 * _bundles
            && (BestKnown() ?? Generate()) is { } entering
            && _simplex.Enter(entering)
        ) { }
    }

    private Configuration? BestKnown()
    {
        Configuration? best = null;
        var most = 1e-4;
        foreach (var configuration in _known)
        {
            var gain = _simplex.Gain(configuration);
            if (gain > most)
            {
                best = configuration;
                most = gain;
            }
        }

        _budget.Spend(3L * _known.Count);
        return best;
    }

    private Configuration? Generate()
    {
        foreach (var pull in Pulls)
        {
            var prices = new int[_counts.Length];
            long bound = 0;
            for (var kind = 0; kind < prices.Length; kind++)
            {
                prices[kind] = (int)
                    Math.Clamp((pull * _anchor[kind]) + ((1 - pull) * _simplex.Duals[kind] * FullScore), 0, FullScore);
                bound += (long)prices[kind] * _counts[kind];
            }

            var (best, profit) = _knapsack.Solve(prices);
            _budget.Spend(_knapsack.Steps);
            bound += (long)_bundles * profit;
            if (bound < Bound)
            {
                Bound = bound;
                _anchor = prices;
            }

            if (_simplex.Gain(best) > 100 * Simplex.Tolerance)
            {
                return best;
            }
        }

        return null;
    }
}
