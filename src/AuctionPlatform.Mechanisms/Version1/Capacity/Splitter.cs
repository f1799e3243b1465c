using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Rule 2 of <c>capacity</c>: the winner with the lightest bundle takes the heaviest good that it can still hold.
/// </summary>
/// <param name="capacities">In the order in which equally light winners take their turns.</param>
/// <returns>Their piles, in the same order.</returns>
internal delegate Pile[] SplitAmong(Exact[] capacities);

/// <summary>Sorts the goods once, for the many sets of winners that payments need.</summary>
internal sealed class Splitter : IIntegerWork<SplitAmong>
{
    public static SplitAmong Of(Exact[] weights) => Unit.Count(weights.Length, good => weights[good], new Splitter());

    public SplitAmong Run<T>(T[] weights, Unit unit)
        where T : struct, IBinaryInteger<T> => new SortedGoods<T>(weights, unit).Split;

    private sealed class SortedGoods<T>
        where T : struct, IBinaryInteger<T>
    {
        private readonly T[] _weights;
        private readonly int[] _placeInAuction;
        private readonly Unit _unit;

        public SortedGoods(T[] weights, Unit unit)
        {
            _placeInAuction = StableSort.Descending(weights);
            _weights = weights;
            _unit = unit;
        }

        public Pile[] Split(Exact[] capacities)
        {
            var limits = Array.ConvertAll(capacities, _unit.WholeUnitsIn<T>);
            var loads = new T[limits.Length];
            var owners = new int[_weights.Length];
            Array.Fill(owners, Dealing.Nobody);
            var left = new Remaining(_weights.Length);
            var lightest = new PriorityQueue<int, Standing>(
                Enumerable.Range(0, limits.Length).Select(winner => (winner, new Standing(T.Zero, winner)))
            );
            while (lightest.TryPeek(out var winner, out _))
            {
                var good = HeaviestWithin(left, limits[winner] - loads[winner]);
                if (good == _weights.Length)
                {
                    lightest.Dequeue();
                    continue;
                }

                left.Take(good);
                owners[good] = winner;
                loads[winner] += _weights[good];
                lightest.DequeueEnqueue(winner, new Standing(loads[winner], winner));
            }

            return Piles(owners, loads);
        }

        private int HeaviestWithin(Remaining left, T room)
        {
            var heaviest = left.FirstFrom(0);
            if (heaviest == _weights.Length || _weights[heaviest] <= room)
            {
                return heaviest;
            }

            return left.FirstFrom(Remaining.FirstWithin(_weights, room));
        }

        // A winner's room only shrinks, so it took its goods in the order in which they are sorted.
        private Pile[] Piles(int[] owners, T[] loads)
        {
            var sizes = new int[loads.Length];
            foreach (var owner in owners)
            {
                if (owner != Dealing.Nobody)
                {
                    sizes[owner]++;
                }
            }

            var goods = Array.ConvertAll(sizes, size => new int[size]);
            for (var good = owners.Length - 1; good >= 0; good--)
            {
                var owner = owners[good];
                if (owner != Dealing.Nobody)
                {
                    sizes[owner]--;
                    goods[owner][sizes[owner]] = _placeInAuction[good];
                }
            }

            return [.. goods.Select((own, winner) => new Pile(own, _unit.Times(loads[winner])))];
        }

        private readonly struct Standing(T load, int winner) : IComparable<Standing>
        {
            private readonly T _load = load;
            private readonly int _winner = winner;

            public int CompareTo(Standing other) =>
                _load == other._load ? _winner.CompareTo(other._winner) : _load.CompareTo(other._load);
        }
    }
}
