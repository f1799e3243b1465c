using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// The revised simplex method for packing configurations: a row for each kind, and a last one for the number of
/// bundles. It only guides, so its rounding errors can cost time but never truth. Each operation is plain IEEE
/// arithmetic in a fixed order.
/// </summary>
internal sealed class Simplex
{
    public const double Tolerance = 1e-8;

    private readonly int _rows;
    private readonly StepBudget _budget;

    // The basis's inverse, column by column.
    private readonly double[] _inverse;
    private readonly double[] _amounts;
    private readonly double[] _direction;
    private readonly Configuration?[] _basis;

    public Simplex(int[] counts, int bundles, StepBudget budget)
    {
        _rows = counts.Length + 1;
        _budget = budget;
        _inverse = new double[_rows * _rows];
        _amounts = new double[_rows];
        _direction = new double[_rows];
        _basis = new Configuration?[_rows];
        Duals = new double[_rows];
        var random = new FixedRandom();
        for (var row = 0; row < _rows; row++)
        {
            // Uneven crumbs keep ratios from tying, and so the method from cycling.
            _amounts[row] = row < counts.Length ? counts[row] + ((1_000 + random.Below(9_000)) * 1e-9) : bundles;
            Column(row)[row] = 1;
        }

        budget.Spend(_inverse.Length / 4);
    }

    /// <summary>The price of each row, in full scores.</summary>
    public double[] Duals { get; }

    public double Objective { get; private set; }

    public IEnumerable<(Configuration Configuration, double Amount)> Solution =>
        Enumerable.Range(0, _rows).Where(row => _basis[row] is not null).Select(row => (_basis[row]!, _amounts[row]));

    /// <summary>What one more of a configuration would add to the objective.</summary>
    public double Gain(Configuration configuration)
    {
        var gain = ((double)configuration.Score / ConfigurationLp.FullScore) - Duals[^1];
        foreach (var (kind, count) in configuration.Parts)
        {
            gain -= count * Duals[kind];
        }

        return gain;
    }

    /// <summary>
    /// Brings a configuration into the basis, and then every slack that gains. False if the numbers broke down.
    /// </summary>
    public bool Enter(Configuration configuration)
    {
        Column(_rows - 1).CopyTo(_direction);
        foreach (var (kind, count) in configuration.Parts)
        {
            AddMultiple(_direction, Column(kind), count);
        }

        var sound = Pivot(configuration, Gain(configuration));
        while (sound && _budget.HasSteps)
        {
            var row = CheapestRow();
            var slackGains = Duals[row] < -Tolerance;
            if (!slackGains)
            {
                break;
            }

            Column(row).CopyTo(_direction);
            sound = Pivot(null, -Duals[row]);
        }

        return sound;
    }

    private int CheapestRow()
    {
        var cheapest = 0;
        for (var row = 1; row < _rows; row++)
        {
            cheapest = Duals[row] < Duals[cheapest] ? row : cheapest;
        }

        return cheapest;
    }

    private bool Pivot(Configuration? entering, double gain)
    {
        var (leaving, amount) = (-1, double.MaxValue);
        for (var row = 0; row < _rows; row++)
        {
            if (_direction[row] > 1e-7 && _amounts[row] < amount * _direction[row])
            {
                leaving = row;
                amount = Math.Max(_amounts[row], 0) / _direction[row];
            }
        }

        if (leaving < 0)
        {
            return false;
        }

        AddMultiple(_amounts, _direction, -amount);
        _amounts[leaving] = amount;
        _basis[leaving] = entering;
        Objective += gain * amount;
        var touched = 0;
        for (var row = 0; row < _rows; row++)
        {
            var column = Column(row);
            if (Math.Abs(column[leaving]) > 1e-12)
            {
                var factor = column[leaving] / _direction[leaving];
                AddMultiple(column, _direction, -factor);
                column[leaving] = factor;
                Duals[row] += gain * factor;
                touched++;
            }
        }

        _budget.Spend((long)_rows * (4 + (touched / 8)));
        return true;
    }

    // Lane by lane, so the width of the machine's vectors changes nothing.
    private static void AddMultiple(Span<double> sum, ReadOnlySpan<double> terms, double factor)
    {
        var i = 0;
        for (; i + Vector<double>.Count <= sum.Length; i += Vector<double>.Count)
        {
            (new Vector<double>(sum[i..]) + (new Vector<double>(terms[i..]) * factor)).CopyTo(sum[i..]);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += terms[i] * factor;
        }
    }

    private Span<double> Column(int row) => _inverse.AsSpan(row * _rows, _rows);
}
