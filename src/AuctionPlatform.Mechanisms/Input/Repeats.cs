using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// Finds a name that occurs twice. A set of a million strings outgrows the processor's cache, so tables of bits first
/// clear nearly all names by their hashes, and only the suspects meet in a set. Names made to collide merely send more
/// of them there.
/// </summary>
internal sealed class Repeats(int capacity) : IDisposable
{
    private const ulong Mixer = 0x9E37_79B9_7F4A_7C15;

    // Each name's hash above its place.
    private readonly ulong[] _entries = ArrayPool<ulong>.Shared.Rent(capacity);
    private int _count;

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

        _entries[_count] = (hash * Mixer & ~(ulong)uint.MaxValue) | (uint)_count;
        _count++;
    }

    /// <summary>The first name that repeats an earlier one, or null.</summary>
    public string? First(Func<int, string> nameAt)
    {
        HashSet<string> suspects = [];
        foreach (var entry in Sift(Sift(_entries.AsSpan(0, _count), 1), (uint)(Mixer >> 32) | 1))
        {
            if (!suspects.Add(nameAt((int)entry)))
            {
                return nameAt((int)entry);
            }
        }

        return null;
    }

    public void Dispose() => ArrayPool<ulong>.Shared.Return(_entries);

    /// <summary>Keeps, in order, the entries that share a slot with another. Each factor makes other slots.</summary>
    private static Span<ulong> Sift(Span<ulong> entries, uint factor)
    {
        var bits = Math.Clamp(BitOperations.Log2((uint)entries.Length) + 5, 6, 22);
        var (seen, shared) = (new ulong[1 << (bits - 6)], new ulong[1 << (bits - 6)]);
        foreach (var entry in entries)
        {
            var slot = Slot(entry);
            shared[slot >> 6] |= seen[slot >> 6] & (1UL << slot);
            seen[slot >> 6] |= 1UL << slot;
        }

        var kept = 0;
        foreach (var entry in entries)
        {
            var slot = Slot(entry);
            entries[kept] = entry;
            kept += (int)(shared[slot >> 6] >> slot) & 1;
        }

        return entries[..kept];

        int Slot(ulong entry) => (int)(((uint)(entry >> 32) * factor) >> (32 - bits));
    }
}
