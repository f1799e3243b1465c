using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit.Tests;

/// <summary>
/// A round with trustees in memory. It has the log's key and every trustee's, so that any of them can cheat.
/// </summary>
internal sealed class Hall
{
    public static readonly DateTimeOffset Deadline = new(2030, 1, 31, 13, 0, 0, TimeSpan.Zero);
    public static readonly DateTimeOffset AfterWait = Deadline.AddHours(1);
    public static readonly LogSigner Signer = new("example.org/auctions", Bytes("seed"));
    public static readonly VerifierKey Key = VerifierKey.Parse(Signer.VerifierKey);
    public static readonly Dictionary<string, Trustee> Trustees = "abcdefg".ToDictionary(
        letter => $"{letter}",
        letter => new Trustee($"example.org/{letter}", Bytes($"trustee {letter}"))
    );

    private static readonly DateTimeOffset Noon = Deadline.AddHours(-1);

    private readonly List<string> _entries = [];
    private readonly Dictionary<int, Envelope> _envelopes = [];
    private readonly RoundState _round;

    public Hall(int threshold = 2, int trustees = 3, string id = "spring", int? minBids = null, bool roundKeys = false)
    {
        var ids = Trustees.Keys.Take(trustees).ToList();
        var terms = new RoundTerms
        {
            Mechanism = "round-robin",
            Reserve = 1,
            Goods = [new("top", 3), new("side", 1)],
            ClosesAt = Deadline,
            MinBids = minBids,
            Trustees = new TrusteeTerms(ids, threshold) { RoundKeys = roundKeys }.With(
                ids.ConvertAll(id => $"{Trustees[id].PublicKey}")
            ),
        };
        var opened = RoundRules.Open(id, terms.ToTerms(), BidSource.Bidders, Noon).Value!;
        _round = new(opened);
        _entries.Add(EntryText.Write(opened));
        if (roundKeys)
        {
            ids.ForEach(Approve);
        }

        Panel = TrusteePanel.Of(_entries[0], _round);
    }

    public TrusteePanel Panel { get; }

    public IReadOnlyList<string> Entries => _entries;

    /// <summary>The signed terms of any log, legal or not.</summary>
    public static VerifiedTerms TermsOf(IReadOnlyList<string> entries)
    {
        var tree = TreeOf(entries);
        var proven = entries
            .Select((text, index) => new ProvenEntry(index, text, tree.InclusionProof(index, tree.Size)))
            .Where(entry => EntryTypes.Of(EntryText.Read(entry.Entry)).SetsTerms);
        return VerifiedTerms.Verify(new(Sign(entries), [.. proven]), Key, EntryText.Read(entries[0]).Round);
    }

    public void Propose(Amendment amendment) => Append(ApprovalRules.Propose(_round, amendment, Noon).Value!);

    public void Approve(string trustee)
    {
        var approval = Trustees[trustee].Approve(TermsOf(_entries), null, null, Noon)!.Value.Approval;
        Append(ApprovalRules.Approve(_round, trustee, approval, Noon).Value!);
        if (ApprovalRules.Carry(_round) is { } amended)
        {
            Append(amended);
        }
    }

    public static byte[] Bytes(string purpose) => SHA256.HashData(Encoding.UTF8.GetBytes(purpose));

    public static string Sign(IReadOnlyList<string> entries) =>
        Signer.Sign(EntryText.Read(entries[0]).Round, entries.Count, TreeOf(entries).RootAt(entries.Count));

    public static AuditBundle PrivateCopy(AuditBundle bundle, string bidder) =>
        Operator.PrivateCopy(bundle, bidder) with
        {
            VoidBids = [],
        };

    /// <summary>The bundle with one entry rewritten and signed again, whether or not that is legal.</summary>
    public static AuditBundle Rewrite<T>(AuditBundle bundle, Func<T, Entry> change)
        where T : Entry
    {
        var entries = bundle
            .Entries.Select(text => EntryText.Read(text) is T old ? EntryText.Write(change(old)) : text)
            .ToList();
        return bundle with { Entries = entries, Checkpoint = Sign(entries) };
    }

    public SealedAmount Seal(string bidder, Exact amount) => Panel.Seal(bidder, amount, Bytes($"{bidder} {amount}"));

    public Receipt Bid(string bidder, Exact amount)
    {
        var bid = Seal(bidder, amount);
        return bid.Complete(Bid(bidder, bid.Envelope), _round.Id, bidder);
    }

    public Receipt Bid(string bidder, Envelope envelope)
    {
        var index = _round.Size;
        _envelopes[index] = envelope;
        Append(TrusteeRules.Bid(_round, bidder, envelope.Commitment, envelope.Hash, Noon).Value!);
        return new(
            _round.Id,
            bidder,
            index,
            _entries[index],
            Sign(_entries),
            TreeOf(_entries).InclusionProof(index, index + 1)
        );
    }

    /// <summary>The closing, with the round closed if it was not.</summary>
    public Closing Close()
    {
        if (_round.Phase == RoundStatus.Open)
        {
            Append(RoundRules.Close(_round, Deadline));
        }

        return new([.. _entries], Sign(_entries), [.. _round.StandingBids().Select(bid => $"{_envelopes[bid.Index]}")]);
    }

    /// <summary>The honest releases of the trustees whose ids are these letters.</summary>
    public Dictionary<string, Release> Releases(string letters) =>
        letters.ToDictionary(
            letter => $"{letter}",
            letter => Trustees[$"{letter}"].Release(ClosedRound.Verify(Close(), Key), null, Deadline)
        );

    /// <summary>A release that complains of one sound share, properly signed.</summary>
    public Release FalseComplaint(string trustee, int index)
    {
        var closed = ClosedRound.Verify(Close(), Key);
        var shares = Releases(trustee)[trustee].Shares.Where((_, place) => closed.Bids[place].Entry.Index != index);
        return new(
            [.. shares],
            [index],
            SignAs(trustee, Statements.Release(Statements.BodyOf(closed.Checkpoint), [index]))
        );
    }

    /// <summary>A trustee's signature on anything, in base64.</summary>
    public static string SignAs(string trustee, byte[] statement)
    {
        var secret = HKDF.Expand(
            HashAlgorithmName.SHA256,
            Bytes($"trustee {trustee}"),
            32,
            [.. "auction-trustee/1/signing"u8]
        );
        var ed25519 = NSec.Cryptography.SignatureAlgorithm.Ed25519;
        using var key = NSec.Cryptography.Key.Import(ed25519, secret, NSec.Cryptography.KeyBlobFormat.RawPrivateKey);
        return Convert.ToBase64String(ed25519.Sign(key, statement));
    }

    public Unsealing Open(Dictionary<string, Release> releases)
    {
        var closed = ClosedRound.Verify(Close(), Key);
        var objections = releases.Select(release => closed.ObjectionTo(release.Key, release.Value)).OfType<string>();
        return objections.FirstOrDefault() is { } objection
            ? throw new InvalidOperationException(objection)
            : closed.Open(releases);
    }

    public AuditBundle Settle(string letters) => Settle(Open(Releases(letters)));

    /// <summary>Ends the round on this opening, true or not, after the wait for absent trustees.</summary>
    public AuditBundle Settle(Unsealing found, Func<Outcome, Outcome>? bend = null)
    {
        Append(new Unsealed(_round.Id, _round.Size, AfterWait, found.Releases, found.VoidBids));
        if (TrusteeRules.CancelIfTooFew(_round, AfterWait) is { } cancelled)
        {
            Append(cancelled);
            return Bundle() with { VoidBids = found.Evidence };
        }

        var partition = Settlement.Partition(_round);
        Append(
            new Partitioned(
                _round.Id,
                _round.Size,
                AfterWait,
                partition.Bundles,
                partition.Certificate,
                partition.Warnings
            )
        );
        var amounts = found.Openings.ToDictionary(opening => opening.Index, opening => Exact.Parse(opening.Amount));
        var outcome = Settlement.Price(_round, partition, bid => amounts[bid.Index]);
        outcome = bend?.Invoke(outcome) ?? outcome;
        var awards = outcome.Awards.Select(award => new SettledAward(
            award.Bidder,
            Commitment.Compute(Bytes(award.Bidder), $"{award.Payment}")
        ));
        Append(new Settled(_round.Id, _round.Size, AfterWait, [.. awards]));
        var payments = outcome.Awards.Select(award => new PaymentOpening(
            award.Bidder,
            $"{award.Payment}",
            Convert.ToBase64String(Bytes(award.Bidder))
        ));
        return Bundle() with
        {
            Openings = found.Openings,
            Payments = [.. payments],
            Outcome = outcome,
            VoidBids = found.Evidence,
        };
    }

    /// <summary>Claims that no trustee answered.</summary>
    public AuditBundle TimeOut()
    {
        Close();
        Append(TrusteeRules.TimeOut(_round, 0, Panel.Terms.TimesOut(Deadline)));
        return Bundle();
    }

    private static MerkleTree TreeOf(IEnumerable<string> entries)
    {
        var tree = new MerkleTree();
        foreach (var entry in entries)
        {
            tree.Append(Encoding.UTF8.GetBytes(entry));
        }

        return tree;
    }

    private AuditBundle Bundle() => new(AuditBundle.FormatOf(_round), _entries, Sign(_entries), [], []);

    private void Append(Entry entry)
    {
        _round.Evolve(entry);
        _entries.Add(EntryText.Write(entry));
    }
}
