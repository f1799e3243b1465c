using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// The approximation scheme (Woeginger; Alon, Azar, Woeginger and Yadid): solves the rounded goods over configurations,
/// for a bound on the total score and for a partition near it.
/// </summary>
internal sealed class Relaxation<T>
    where T : struct, IBinaryInteger<T>
{
    private const int MaxSeeds = 400;

    private readonly Grid<T> _grid;
    private readonly int[] _scores;
    private readonly StepBudget _budget;
    private readonly int[] _left;
    private readonly ConfigurationLp _whole;

    /// <summary>
    /// A bundle of s cells scores <paramref name="scores"/>[s], from 0 to <see cref="ConfigurationLp.FullScore"/>.
    /// </summary>
    public Relaxation(Grid<T> grid, int[] scores, Split<T> known, StepBudget budget)
    {
        _grid = grid;
        _scores = scores;
        _budget = budget;
        _left = [.. grid.Counts];
        budget.Spend(16L * grid.Instance.Count);
        _whole = new ConfigurationLp(
            [.. grid.Sizes],
            [.. grid.Counts],
            grid.Instance.Bundles,
            scores,
            Seeds(known),
            budget
        );
    }

    /// <summary>A proven bound on the total score. The work stops once it is under <paramref name="wanted"/>.</summary>
    public long Bound(long wanted)
    {
        _whole.Solve(wanted);
        return _whole.Bound;
    }

    /// <summary>
    /// Fixes the bundles that the LP is surest of, solves for the rest, and so on. Null if the LP was not solved.
    /// </summary>
    public Split<T>? Round()
    {
        if (!_budget.HasSteps)
        {
            return null;
        }

        List<Configuration> bundles = [];
        for (var lp = _whole; Fix(lp, bundles) && bundles.Count < _grid.Instance.Bundles && _budget.HasSteps; )
        {
            var seeds = lp.Solution.Select(entry => entry.Configuration).Where(Fits);
            lp = new ConfigurationLp(
                [.. _grid.Sizes],
                [.. _left],
                _grid.Instance.Bundles - bundles.Count,
                _scores,
                seeds,
                _budget
            );
            lp.Solve(0);
        }

        return Place(bundles);
    }

    private bool Fix(ConfigurationLp lp, List<Configuration> bundles)
    {
        int before = bundles.Count,
            quota = before + 1 + ((_grid.Instance.Bundles - before) / 6);
        foreach (var (configuration, amount) in lp.Solution.OrderByDescending(entry => entry.Amount))
        {
            var copies = Math.Max((int)(amount + 1e-3), bundles.Count < quota ? 1 : 0);
            for (; copies > 0 && bundles.Count < _grid.Instance.Bundles && Fits(configuration); copies--)
            {
                bundles.Add(configuration);
                Array.ForEach(configuration.Parts, part => _left[part.Kind] -= part.Count);
            }
        }

        return bundles.Count > before;
    }

    private bool Fits(Configuration configuration) =>
        Array.TrueForAll(configuration.Parts, part => part.Count <= _left[part.Kind]);

    /// <summary>Turns kinds back into goods. Sand and whatever is left over go to the lightest bundles.</summary>
    private Split<T> Place(List<Configuration> bundles)
    {
        var instance = _grid.Instance;
        var split = new Split<T>(new int[instance.Count], new T[instance.Bundles]);
        Array.Fill(split.Owners, Dealing.Nobody);
        var next = new int[_grid.Counts.Count];
        for (var kind = 1; kind < next.Length; kind++)
        {
            next[kind] = next[kind - 1] + _grid.Counts[kind - 1];
        }

        for (var bundle = 0; bundle < bundles.Count; bundle++)
        {
            foreach (var (kind, count) in bundles[bundle].Parts)
            {
                for (var i = 0; i < count && next[kind] < _grid.Kinds.Count; i++)
                {
                    split.Owners[next[kind]] = bundle;
                    split.Loads[bundle] += instance[next[kind]++];
                }
            }
        }

        Dealing.GiveRestToLightest(instance, split);
        _budget.Spend(16L * instance.Count);
        return split;
    }

    private IEnumerable<Configuration> Seeds(Split<T> known)
    {
        var stride = Whole.DivideUp(known.Loads.Length, MaxSeeds);
        foreach (
            var goods in Enumerable
                .Range(0, _grid.Kinds.Count)
                .Where(good => known.Owners[good] % stride == 0)
                .GroupBy(good => known.Owners[good])
        )
        {
            (int Kind, int Count)[] parts =
            [
                .. goods.GroupBy(good => _grid.Kinds[good]).Select(kind => (kind.Key, kind.Count())),
            ];
            yield return new Configuration(
                parts,
                _scores[Math.Min(parts.Sum(part => _grid.Sizes[part.Kind] * part.Count), _grid.Top)]
            );
        }
    }
}
