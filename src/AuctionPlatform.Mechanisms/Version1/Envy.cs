using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Whether all envy ends once the envied bundle loses its heaviest good (EF1), or any good, even a weightless one
/// (EFX).
/// </summary>
internal readonly record struct Envy(bool Ef1, bool Efx)
{
    /// <summary>The weights come heaviest first, zeros included.</summary>
    public static Envy Of<T>(T[] weights, int[] owners, T[] loads)
        where T : struct, IBinaryInteger<T>
    {
        var lightest = Whole.Least(loads);
        var seen = new bool[loads.Length];
        var (ef1, efx) = (true, true);
        for (var good = 0; good < weights.Length; good++)
        {
            var bundle = owners[good];
            var endsEnvy = loads[bundle] - weights[good] <= lightest;
            ef1 &= endsEnvy | seen[bundle];
            efx &= endsEnvy;
            seen[bundle] = true;
        }

        return new Envy(ef1, efx);
    }
}
