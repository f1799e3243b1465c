using System.Numerics;
using System.Runtime.InteropServices;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// Finds a name that occurs twice. A set of a million strings outgrows the processor's cache, so a table of bits first clears
/// most names, and only the suspects meet in a set. Names made to collide merely send more of them there.
/// </summary>
internal sealed class Repeats
{
    private const ulong Mixer = 0x9E37_79B9_7F4A_7C15;

    private readonly int[] _slots;
    private readonly ulong[] _seen;
    private readonly int _shift;
    private int _count;

    public Repeats(int capacity)
    {
        var bits = Math.Clamp(BitOperations.Log2((uint)capacity) + 5, 6, 24);
        (_slots, _seen, _shift) = (new int[capacity], new ulong[1 << (bits - 6)], 64 - bits);
    }

    public void Add(string name)
    {
        var blocks = MemoryMarshal.Cast<char, ulong>(name);
        ulong hash = 0;
        foreach (var block in blocks)
        {
            hash = BitOperations.RotateLeft((hash ^ block) * Mixer, 29);
        }

        foreach (var rest in name.AsSpan(4 * blocks.Length))
        {
            hash = BitOperations.RotateLeft(hash, 16) ^ rest;
        }

        _slots[_count++] = (int)((hash * Mixer) >> _shift);
    }

    /// <summary>The first name that repeats an earlier one, or null.</summary>
    public string? First(Func<int, string> nameAt)
    {
        ulong[]? shared = null;
        foreach (var slot in _slots)
        {
            if ((_seen[slot >> 6] & (1UL << slot)) != 0)
            {
                shared ??= new ulong[_seen.Length];
                shared[slot >> 6] |= 1UL << slot;
            }

            _seen[slot >> 6] |= 1UL << slot;
        }

        HashSet<string> suspects = [];
        for (var i = 0; shared is not null && i < _slots.Length; i++)
        {
            if ((shared[_slots[i] >> 6] & (1UL << _slots[i])) != 0 && !suspects.Add(nameAt(i)))
            {
                return nameAt(i);
            }
        }

        return null;
    }
}
