using System.Collections.Frozen;

namespace AuctionPlatform.Tables;

/// <summary>A set of words in any letter case. They are parted by white space, and _ joins those of a phrase.</summary>
internal sealed class WordList(string words)
{
    public FrozenSet<string> All { get; } =
        words
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word.Replace('_', ' '))
            .ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    public bool Contains(string word) => All.Contains(word);

    public bool ContainsAny(IEnumerable<string> words) => words.Any(All.Contains);
}
