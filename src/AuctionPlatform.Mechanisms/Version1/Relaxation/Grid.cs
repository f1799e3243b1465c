using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// The rounding of the approximation schemes: large goods are rounded up to whole cells, and small ones, if they are
/// many, are pooled as sand. No bundle loses weight by it, so what the rounded goods cannot reach the true ones cannot
/// either.
/// </summary>
internal sealed class Grid<T>
    where T : struct, IBinaryInteger<T>
{
    private const int MaxKinds = 800;

    /// <param name="instance">The goods.</param>
    /// <param name="typical">The weight that is cut into <paramref name="resolution"/> cells.</param>
    /// <param name="enough">The weight past which bundles are not told apart.</param>
    /// <param name="resolution">Halved until the kinds are few enough.</param>
    public Grid(Instance<T> instance, T typical, T enough, int resolution)
    {
        Instance = instance;
        do
        {
            Cell = Whole.DivideUp(typical, T.CreateTruncating(resolution));
            Top = int.CreateTruncating(Whole.DivideUp(enough, Cell));
            Sort(resolution);
            resolution /= 2;
        } while (Sizes.Count > MaxKinds);
    }

    public Instance<T> Instance { get; }

    public T Cell { get; }

    /// <summary>The cells of a bundle that has enough.</summary>
    public int Top { get; }

    /// <summary>The cells that a good of each kind takes. Sand, if any, comes last.</summary>
    public List<int> Sizes { get; } = [];

    public List<int> Counts { get; } = [];

    /// <summary>The kind of each good that is not sand. They are the heaviest.</summary>
    public List<int> Kinds { get; } = [];

    private void Sort(int resolution)
    {
        Sizes.Clear();
        Counts.Clear();
        Kinds.Clear();
        var large = CountLarge(resolution);
        for (var good = 0; good < large; good++)
        {
            var size = int.CreateTruncating(T.Min(Whole.DivideUp(Instance[good], Cell), T.CreateTruncating(Top)));
            if (good == 0 || size != Sizes[^1])
            {
                Sizes.Add(size);
                Counts.Add(0);
            }

            Counts[^1]++;
            Kinds.Add(Sizes.Count - 1);
        }

        if (large < Instance.Count)
        {
            // Each bundle's share of the sand is rounded up on its own.
            Sizes.Add(1);
            Counts.Add(int.CreateTruncating((Instance.Total - Instance.Heaviest(large)) / Cell) + Instance.Bundles);
        }
    }

    // Small means under about √resolution / 2 cells, so that both errors shrink as the grid gets finer.
    private int CountLarge(int resolution)
    {
        var small = Cell << ((int.Log2(resolution) / 2) - 1);
        var large = Instance.Count;
        while (large > 0 && Instance[large - 1] < small)
        {
            large--;
        }

        return Cell > T.One && Instance.Count - large > 2 * Instance.Bundles ? large : Instance.Count;
    }
}
