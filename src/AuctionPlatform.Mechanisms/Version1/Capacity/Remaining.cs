namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>Which places of a row have not been taken. A search costs nearly constant time.</summary>
internal readonly struct Remaining(int count)
{
    // How far to jump from a taken place. The place past the end is never taken.
    private readonly int[] _jump = new int[count + 1];

    /// <summary>The first free place at or after this one, or the row's length.</summary>
    public int FirstFrom(int place)
    {
        while (_jump[place] > 0)
        {
            _jump[place] += _jump[place + _jump[place]];
            place += _jump[place];
        }

        return place;
    }

    public void Take(int place) => _jump[place] = 1;

    /// <summary>The first place whose weight is within a limit, in a row that has the heaviest first.</summary>
    public static int FirstWithin<T>(T[] weights, T limit)
        where T : IComparable<T>
    {
        var low = 0;
        var high = weights.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (weights[middle].CompareTo(limit) <= 0)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }
}
