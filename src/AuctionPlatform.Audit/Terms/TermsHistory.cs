using System.Text;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Audit;

/// <summary>A round's terms as one entry left them.</summary>
/// <param name="Index">The place of that entry.</param>
/// <param name="Digest">The digest of the terms from then on.</param>
/// <param name="Amendment">The entry, unless it is the first.</param>
internal sealed record TermsVersion(int Index, string Digest, Amended? Amendment);

/// <summary>The fold of only those entries of a round that bear on its terms. It accepts only legal, signed ones.</summary>
internal sealed class TermsHistory
{
    private readonly List<byte[]> _leafHashes = [];
    private readonly List<TermsVersion> _versions = [];

    // Its entries are numbered again, as if the round had no bids, so that the round's own rules can judge them.
    private readonly RoundState _round;

    // The place of the pending proposal in the real log, and its leaf hash.
    private (int Index, byte[] Hash) _proposed = (0, []);

    /// <exception cref="VerificationException">They are not legal, or a trustee did not sign its approval.</exception>
    public TermsHistory(string logName, IReadOnlyList<(Entry Entry, string Text)> entries)
    {
        var (first, firstText) = entries[0];
        Origin = $"{logName}/{first.Round}";
        try
        {
            _round = new(first);
            Panel = ReadPanel();
            AddVersion(first, firstText);
            foreach (var (entry, text) in entries.Skip(1))
            {
                Evolve(entry, text);
            }
        }
        catch (IllegalHistoryException illegal)
        {
            throw new VerificationException($"The round's terms break the rules. {illegal.Message}", illegal);
        }

        // Again, now that it can have the round keys.
        Panel = _round.Approvals is null ? Panel : ReadPanel();

        TrusteePanel? ReadPanel() => Terms.Trustees is null ? null : TrusteePanel.Of(firstText, _round);
    }

    public string Origin { get; }

    public ProposalView? Proposal =>
        _round.ViewAt(_round.Last.At).Proposal is { } pending ? pending with { Index = _proposed.Index } : null;

    public Opened Opened => _round.Opened;

    public RoundTerms Terms => _round.Terms;

    public TrusteePanel? Panel { get; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<TermsVersion> Versions => _versions;

    public string Digest => _versions[^1].Digest;

    /// <summary>That of a whole log.</summary>
    public static TermsHistory Of(string logName, IReadOnlyList<Entry> entries, IReadOnlyList<string> texts) =>
        new(logName, [.. entries.Zip(texts).Where(pair => EntryTypes.Of(pair.First).SetsTerms)]);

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

    /// <summary>What a trustee signs to approve the terms with a round key or, with none, the pending proposal.</summary>
    public byte[] StatementOn(string? roundKey) =>
        roundKey is null
            ? Statements.Amendment(Origin, Digest, _proposed.Hash)
            : Statements.Approval(Origin, _leafHashes[0], roundKey);

    /// <summary>Why a trustee of the round did not give this approval, or null if it did.</summary>
    public string? ObjectionTo(string trustee, string? roundKey, string signature)
    {
        if (Panel?.Terms.SeatOf(trustee) is not { } seat || !Panel.Keys[seat].Signed(StatementOn(roundKey), signature))
        {
            return $"The trustee '{trustee}' did not sign its approval of {(roundKey is null ? "the proposal" : "these terms")}.";
        }

        return roundKey is null || IsUsable(roundKey)
            ? null
            : $"Nothing can be sealed to the round key of '{trustee}'.";
    }

    private static bool IsUsable(string roundKey) =>
        StrictBase64.Decode(roundKey) is { Length: Hpke.KeyBytes } bytes && Hpke.IsUsable(Hpke.ImportPublicKey(bytes));

    private static byte[] LeafHash(string text) => MerkleProof.LeafHash(Encoding.UTF8.GetBytes(text));

    private void Evolve(Entry entry, string text)
    {
        _round.Evolve(entry with { Index = _round.Size });
        switch (entry)
        {
            case Approved approved
                when ObjectionTo(approved.Trustee, approved.RoundKey, approved.Signature) is { } fault:
                throw new VerificationException(fault);
            case Proposed:
                _proposed = (entry.Index, LeafHash(text));
                break;
            case Amended:
                AddVersion(entry, text);
                break;
        }
    }

    private void AddVersion(Entry entry, string text)
    {
        _leafHashes.Add(LeafHash(text));
        _versions.Add(new(entry.Index, TermsDigests.Of(_leafHashes), entry as Amended));
    }
}
