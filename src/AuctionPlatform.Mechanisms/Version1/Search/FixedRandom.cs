namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// A fixed stream of evenly spread numbers (SplitMix64). <see cref="Random"/> may change with the runtime.
/// </summary>
internal sealed class FixedRandom
{
    private ulong _state;

    public int Below(int bound)
    {
        var bits = _state += 0x9E37_79B9_7F4A_7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58_476D_1CE4_E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D0_49BB_1331_11EB;
        return (int)(((bits >> 32) * (ulong)bound) >> 32);
    }

    /// <summary>Any number below the bound but one.</summary>
    public int Other(int bound, int excluded)
    {
        var value = Below(bound - 1);
        return value < excluded ? value : value + 1;
    }
}
