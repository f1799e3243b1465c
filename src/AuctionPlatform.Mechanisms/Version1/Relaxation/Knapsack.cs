using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>What one bundle holds, by kind, and its score.</summary>
internal sealed record Configuration((int Kind, int Count)[] Parts, int Score);

/// <summary>Finds the bundle whose score most exceeds the price of its goods, exactly and in integers.</summary>
internal sealed class Knapsack
{
    private const int Unreachable = 1 << 30;

    private readonly int[] _sizes;
    private readonly int[] _scores;

    // Each kind comes in lots of 1, 2, 4, … goods, of which any count can be made.
    private readonly List<(int Kind, int Count)> _lots = [];

    // Row i, column s: the least price of at least s cells from the first i lots.
    private readonly int[] _table;

    /// <param name="sizes">The cells of each kind.</param>
    /// <param name="counts">How many there are of each.</param>
    /// <param name="scores">The score of a bundle by its cells, never falling. The last holds for any more.</param>
    public Knapsack(int[] sizes, int[] counts, int[] scores)
    {
        _sizes = sizes;
        _scores = scores;
        for (var kind = 0; kind < sizes.Length; kind++)
        {
            for (
                int lot = 1, left = Math.Min(counts[kind], Whole.DivideUp(scores.Length - 1, sizes[kind]));
                left > 0;
                left -= lot, lot *= 2
            )
            {
                _lots.Add((kind, Math.Min(lot, left)));
            }
        }

        _table = new int[(_lots.Count + 1) * scores.Length];
        Row(0)[1..].Fill(Unreachable);
    }

    public long Steps => (_table.Length / 12) + (12L * _lots.Count) + _scores.Length;

    public (Configuration Best, int Profit) Solve(int[] prices)
    {
        for (var i = 0; i < _lots.Count; i++)
        {
            // A lot that costs more than a full score is never worth taking, whatever it costs.
            var (kind, count) = _lots[i];
            var price = (int)Math.Min((long)prices[kind] * count, 2L * ConfigurationLp.FullScore);
            Extend(Row(i), Row(i + 1), Math.Min(_sizes[kind] * count, _scores.Length), price);
        }

        var cheapest = Row(_lots.Count);
        var best = 0;
        for (var cells = 1; cells < _scores.Length; cells++)
        {
            best = _scores[cells] - cheapest[cells] > _scores[best] - cheapest[best] ? cells : best;
        }

        return (Trace(best), _scores[best] - cheapest[best]);
    }

    private static void Extend(ReadOnlySpan<int> before, Span<int> after, int size, int price)
    {
        var prices = new Vector<int>(price);
        int cells = 0,
            width = Vector<int>.Count;
        for (; cells + width <= size; cells += width)
        {
            Vector.Min(new Vector<int>(before[cells..]), prices).CopyTo(after[cells..]);
        }

        for (; cells < size; cells++)
        {
            after[cells] = Math.Min(before[cells], price);
        }

        for (; cells + width <= after.Length; cells += width)
        {
            Vector
                .Min(new Vector<int>(before[cells..]), new Vector<int>(before[(cells - size)..]) + prices)
                .CopyTo(after[cells..]);
        }

        for (; cells < after.Length; cells++)
        {
            after[cells] = Math.Min(before[cells], before[cells - size] + price);
        }
    }

    private Configuration Trace(int cells)
    {
        List<(int Kind, int Count)> parts = [];
        var total = 0;
        for (var i = _lots.Count - 1; i >= 0 && total < cells; i--)
        {
            var (kind, count) = _lots[i];
            if (Row(i + 1)[cells - total] < Row(i)[cells - total])
            {
                total += _sizes[kind] * count;
                if (parts is [.., var last] && last.Kind == kind)
                {
                    parts[^1] = (kind, last.Count + count);
                }
                else
                {
                    parts.Add((kind, count));
                }
            }
        }

        return new Configuration([.. parts], _scores[Math.Min(total, _scores.Length - 1)]);
    }

    private Span<int> Row(int lots) => _table.AsSpan(lots * _scores.Length, _scores.Length);
}
