using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// How long each method's turn is. Cheap methods go first, and every pass gives each three times as long.
/// </summary>
internal sealed class Schedule(int goods, Exact epsilon)
{
    private const long FirstRelaxedPass = 150_000;
    private const long LongestPass = 1L << 50;
    private const int FinestResolution = 1 << 14;

    private long _steps = 6_000 + (100L * goods);

    public long LocalSteps => _steps;

    /// <summary>The exact search seldom ends on many goods, so it gets less there.</summary>
    public long ExactSteps => goods <= 64 ? _steps : _steps / 8;

    public long RelaxationSteps => _steps < FirstRelaxedPass ? 0 : 16 * _steps;

    /// <summary>
    /// Into how many cells the grid cuts a bundle. Rounding a few goods to it should cost less than ε.
    /// </summary>
    public int Resolution { get; private set; } =
        (int)BigInteger.Clamp(3 * PowersOfTen.Wide(epsilon.Scale) / epsilon.Units, 64, 2_048);

    public void Advance() => _steps = Math.Min(3 * _steps, LongestPass);

    public void Refine() => Resolution = Math.Min(2 * Resolution, FinestResolution);
}
