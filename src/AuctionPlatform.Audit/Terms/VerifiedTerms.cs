using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Audit;

/// <summary>
/// A round's terms as its log has them, amendments included. The proofs cannot show that no amendment was left out;
/// the finished round's bundle does.
/// </summary>
public sealed class VerifiedTerms
{
    private readonly Checkpoint? _checkpoint;

    private VerifiedTerms(TermsHistory history, Checkpoint? checkpoint)
    {
        History = history;
        _checkpoint = checkpoint;
    }

    /// <summary>The round's first entry.</summary>
    public Opened Opened => History.Opened;

    /// <summary>Its terms, as amended.</summary>
    public RoundTerms Terms => History.Terms;

    /// <summary>The digest of those terms.</summary>
    public string Digest => History.Digest;

    /// <summary>Its trustees, if it has any.</summary>
    public TrusteePanel? Panel => History.Panel;

    /// <summary>With round keys, the amendment that waits for approvals.</summary>
    public ProposalView? Proposal => History.Proposal;

    /// <summary>How many entries the signed log had. Null if the node is too old to sign its terms.</summary>
    public int? Size => _checkpoint?.Size;

    internal TermsHistory History { get; }

    /// <summary>Checks that the log signed these entries for this round, that they are legal, and any approvals.</summary>
    /// <exception cref="VerificationException">A check failed.</exception>
    public static VerifiedTerms Verify(SignedTerms given, VerifierKey key, string round)
    {
        var checkpoint = key.Open(given.Checkpoint);
        List<(Entry, string)> entries = [];
        var previous = -1;
        foreach (var proven in given.Entries)
        {
            var entry = Open(proven, checkpoint);
            if (entry.Index <= previous || !EntryTypes.Of(entry).SetsTerms)
            {
                throw new VerificationException($"Entry {entry.Index} is out of order, or sets no terms.");
            }

            previous = entry.Index;
            entries.Add((entry, proven.Entry));
        }

        if (entries is [])
        {
            throw new VerificationException("The signed terms have no entry.");
        }

        RequireRound(round, checkpoint.Round);
        var terms = new VerifiedTerms(new(key.LogName, entries), checkpoint);
        RequireRound(round, terms.Opened.Round);
        return terms;
    }

    /// <summary>
    /// The terms in a first entry that nothing signs, as a node of release 1.1.0 gives it. They are enough to seal a
    /// bid, since its envelope opens under no others.
    /// </summary>
    /// <exception cref="VerificationException">It is not a legal first entry of this round.</exception>
    internal static VerifiedTerms OfFirstEntry(string openedEntry, string round)
    {
        var terms = new VerifiedTerms(
            new(logName: "", [(FinishedLog.ReadEntry(openedEntry, "Entry 0"), openedEntry)]),
            null
        );
        RequireRound(round, terms.Opened.Round);
        return terms;
    }

    /// <summary>Throws unless the terms have a digest that you know from elsewhere.</summary>
    /// <exception cref="VerificationException">They have another.</exception>
    /// <exception cref="FormatException">The text is not a digest.</exception>
    public void RequireDigest(string digest)
    {
        if (History.ObjectionTo(TermsDigests.Parse(digest)) is { } objection)
        {
            throw new VerificationException(objection);
        }
    }

    /// <summary>Why an approval is not this trustee's, of these terms or their proposal; or null if it is.</summary>
    internal string? ObjectionTo(string trustee, NewApproval approval) =>
        History.ObjectionTo(trustee, approval.RoundKey, approval.Signature);

    /// <summary>Throws unless a bid entered a log that sells what these terms say, at their reserve.</summary>
    /// <param name="receipt">The bid's receipt, which has been checked.</param>
    /// <param name="atReceipt">The round's terms at the size of that receipt's checkpoint.</param>
    /// <exception cref="VerificationException">The node showed some terms, and entered the bid under others.</exception>
    internal void RequireGovern(Receipt receipt, VerifiedTerms atReceipt)
    {
        var signed = LedgerCheckpoint.ParseBody(Statements.BodyOf(receipt.Checkpoint));
        var isSameLog = atReceipt._checkpoint?.Root.Span.SequenceEqual(signed.Root.Span) == true;
        if (!isSameLog || !Govern(receipt.Index, atReceipt.History))
        {
            throw new VerificationException(
                $"The node showed the terms {Digest}, but entered the bid in a log with other terms."
            );
        }
    }

    private static Entry Open(ProvenEntry proven, Checkpoint checkpoint)
    {
        var leaf = MerkleProof.LeafHash(Encoding.UTF8.GetBytes(proven.Entry));
        if (!MerkleProof.ProvesInclusion(leaf, proven.Index, checkpoint.Size, proven.Proof, checkpoint.Root.Span))
        {
            throw new VerificationException($"The terms in entry {proven.Index} are not those of the signed log.");
        }

        var entry = FinishedLog.ReadEntry(proven.Entry, $"Entry {proven.Index}");
        return entry.Index == proven.Index
            ? entry
            : throw new VerificationException($"Entry {proven.Index} carries index {entry.Index}.");
    }

    private static void RequireRound(string asked, string given)
    {
        if (asked != given)
        {
            throw new VerificationException($"Asked for round '{asked}', the node sent the terms of another.");
        }
    }

    // A repeated request's entry is older than these terms, and an amendment may come between them and a new one.
    private bool Govern(int index, TermsHistory entered)
    {
        var shown = History.At(index);
        var since = entered.Versions.SkipWhile(version => version.Digest != shown.Digest).ToList();
        return since is not [] && !since.Skip(1).Any(version => version.Amendment!.VoidsBids());
    }
}
