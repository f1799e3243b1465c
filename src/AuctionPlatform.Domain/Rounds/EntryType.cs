using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>
/// All that differs between types of entry, but for their rules. <see cref="EntryTypes"/> is the table.
/// </summary>
public abstract class EntryType
{
    private protected EntryType(string name, RoundStatus phase)
    {
        Name = name;
        StoredName = $"round_{name}";
        Phase = phase;
    }

    /// <summary>The entry's <c>type</c> field.</summary>
    public string Name { get; }

    /// <summary>The name of its event in the database.</summary>
    public string StoredName { get; }

    /// <summary>Where a round stands when this is its last entry.</summary>
    public RoundStatus Phase { get; }

    /// <summary>Whether the read models are computed from it.</summary>
    public bool IsProjected { get; internal init; }

    /// <summary>Whether a bidder needs it to know the terms, and to whom it seals.</summary>
    internal bool SetsTerms { get; init; }

    /// <summary>The type of the feed item that announces it, if there is one.</summary>
    public string? FeedType { get; internal init; }

    /// <summary>The first format of a log that has it.</summary>
    public int SinceFormat { get; internal init; } = 1;

    /// <summary>Its record.</summary>
    public abstract Type Record { get; }

    internal abstract Entry Read(ReadOnlySpan<byte> utf8);

    internal abstract string Describe(Entry entry);
}

internal sealed class EntryType<T>(string name, RoundStatus phase, Func<T, string> describe) : EntryType(name, phase)
    where T : Entry
{
    public override Type Record => typeof(T);

    internal override Entry Read(ReadOnlySpan<byte> utf8) => AuctionJson.Read<T>(utf8);

    internal override string Describe(Entry entry) => describe((T)entry);
}
