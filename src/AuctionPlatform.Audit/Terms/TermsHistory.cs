using System.Text;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Audit;

/// <summary>A round's terms as one entry left them.</summary>
/// <param name="Index">The place of that entry.</param>
/// <param name="Digest">The digest of the terms from then on.</param>
/// <param name="Amendment">The entry, unless it is the first.</param>
internal sealed record TermsVersion(int Index, string Digest, Amended? Amendment);

/// <summary>The fold of only those entries of a round that bear on its terms. It accepts only legal ones.</summary>
internal sealed class TermsHistory
{
    private readonly List<byte[]> _leafHashes = [];
    private readonly List<TermsVersion> _versions = [];

    // Its entries are numbered again, as if the round had no bids, so that the round's own rules can judge them.
    private readonly RoundState _round;

    /// <exception cref="VerificationException">They are not legal.</exception>
    public TermsHistory(IReadOnlyList<(Entry Entry, string Text)> entries)
    {
        try
        {
            _round = new(entries[0].Entry);
            AddVersion(entries[0].Entry, entries[0].Text);
            foreach (var (entry, text) in entries.Skip(1))
            {
                _round.Evolve(entry with { Index = _round.Size });
                AddVersion(entry, text);
            }
        }
        catch (IllegalHistoryException illegal)
        {
            throw new VerificationException($"The round's terms break the rules. {illegal.Message}", illegal);
        }

        Panel = Terms.Trustees is null ? null : TrusteePanel.Of(entries[0].Text);
    }

    public Opened Opened => _round.Opened;

    public RoundTerms Terms => _round.Terms;

    public TrusteePanel? Panel { get; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<TermsVersion> Versions => _versions;

    public string Digest => _versions[^1].Digest;

    /// <summary>That of a whole log.</summary>
    public static TermsHistory Of(IReadOnlyList<Entry> entries, IReadOnlyList<string> texts) =>
        new([.. entries.Zip(texts).Where(pair => BearsOnTerms(pair.First))]);

    public static bool BearsOnTerms(Entry entry) => entry is Domain.Rounds.Opened or Amended;

    /// <summary>The terms under which the entry at an index was made.</summary>
    public TermsVersion At(int index) => _versions.Last(version => version.Index <= index);

    /// <summary>Why the terms do not have this digest, or null if they have.</summary>
    public string? ObjectionTo(string digest)
    {
        if (digest == Digest)
        {
            return null;
        }

        var differs = $"The terms of round '{Opened.Round}' have the digest {Digest}, not {digest}.";
        var given = _versions.FindIndex(version => version.Digest == digest);
        if (given < 0)
        {
            return differs;
        }

        var changes = _versions.Skip(given + 1).SelectMany(version => version.Amendment!.Changes()).Distinct();
        return $"{differs} That was their digest until they were amended: {string.Join(", ", changes)}.";
    }

    private void AddVersion(Entry entry, string text)
    {
        _leafHashes.Add(MerkleProof.LeafHash(Encoding.UTF8.GetBytes(text)));
        _versions.Add(new(entry.Index, TermsDigests.Of(_leafHashes), entry as Amended));
    }
}
