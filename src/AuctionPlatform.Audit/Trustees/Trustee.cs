using System.Buffers.Binary;
using System.Security.Cryptography;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using NSec.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>
/// A trustee's secret keys and its decisions. It has no memory: its caller must record a closing durably before it
/// sends the release, and pass that record back for the rest of the round's life.
/// </summary>
public sealed partial class Trustee : IDisposable
{
    /// <summary>The length of the secret from which both keys derive.</summary>
    public const int SecretBytes = 32;

    private readonly Key _signing;
    private readonly Key _decryption;
    private readonly byte[] _roundSecret;

    /// <summary>Derives both key pairs from one secret.</summary>
    public Trustee(string name, byte[] secret)
    {
        if (!TrusteeKey.IsName(name))
        {
            throw new ArgumentException("A name has 1 to 100 characters, with no space or plus sign.", nameof(name));
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual(secret.Length, SecretBytes, nameof(secret));
        var signing = Derive(secret, "auction-trustee/1/signing"u8);
        _signing = Key.Import(SignatureAlgorithm.Ed25519, signing, KeyBlobFormat.RawPrivateKey);
        _decryption = Hpke.DeriveKey(Derive(secret, "auction-trustee/1/decryption"u8));
        _roundSecret = Derive(secret, "auction-trustee/1/rounds"u8);
        PublicKey = new(name, _signing.PublicKey, _decryption.PublicKey);
    }

    /// <summary>What the operator registers, and bidders compare.</summary>
    public TrusteeKey PublicKey { get; }

    /// <summary>
    /// The note with this trustee's cosignature added. The caller has checked that it extends the last.
    /// </summary>
    public string Cosign(string note, DateTimeOffset now)
    {
        var time = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(time, now.ToUnixTimeSeconds());
        var signature = Sign(Statements.Cosignature(Statements.BodyOf(note), now.ToUnixTimeSeconds()));
        var encoded = Convert.ToBase64String([.. PublicKey.CosignerId, .. time, .. signature]);
        return $"{note}{VerifierKey.SignatureMark}{PublicKey.Name} {encoded}\n";
    }

    /// <summary>Its shares of a closing's bids, its complaints, and its signature on both.</summary>
    /// <param name="round">From <see cref="ClosedRound.Verify"/>.</param>
    /// <param name="recorded">The checkpoint of the closing of this round that it opened before, if any.</param>
    /// <param name="now">The trustee's own time.</param>
    /// <exception cref="VerificationException">It must not open this closing.</exception>
    public Release Release(ClosedRound round, string? recorded, DateTimeOffset now) =>
        Release(round, recorded, approved: null, now);

    /// <summary>The same for any round. With round keys, it hands over its key, and no share of each bid.</summary>
    /// <param name="round">From <see cref="ClosedRound.Verify"/>.</param>
    /// <param name="recorded">The checkpoint of the closing of this round that it opened before, if any.</param>
    /// <param name="approved">What <see cref="Approve"/> last gave to record for this round, if anything.</param>
    /// <param name="now">The trustee's own time.</param>
    /// <exception cref="VerificationException">It must not open this closing.</exception>
    public Release Release(ClosedRound round, string? recorded, ApprovedTerms? approved, DateTimeOffset now)
    {
        var seat = SeatIn(round.Panel);
        RequireSameClosing(recorded, Statements.BodyOf(round.Checkpoint));
        RequirePast(round.Closed, now);
        if (now >= round.Panel.Terms.TimesOut(round.Closed.At))
        {
            throw new VerificationException("The time for trustees to answer is over, so this one releases nothing.");
        }

        RequireAsApproved(round.Panel, approved, now);
        return round.Panel.Terms.RoundKeys ? ReleaseKey(round) : ReleaseShares(round, seat);
    }

    private Release ReleaseShares(ClosedRound round, int seat)
    {
        List<string> shares = [];
        List<int> complaints = [];
        foreach (var (bid, envelope) in round.Bids)
        {
            if (new Sealer(round.Panel, bid.Bidder).ShareOf(envelope, seat, _decryption) is { } share)
            {
                shares.Add(Convert.ToBase64String(share));
            }
            else
            {
                complaints.Add(bid.Index);
            }
        }

        var signature = Sign(Statements.Release(Statements.BodyOf(round.Checkpoint), complaints));
        return new(shares, complaints, Convert.ToBase64String(signature));
    }

    /// <summary>Verifies a full bundle, and signs its checkpoint.</summary>
    /// <param name="bundle">The bundle of a round that names this trustee.</param>
    /// <param name="key">The log's key.</param>
    /// <param name="recorded">The checkpoint of the closing of this round that it opened, if any.</param>
    /// <param name="now">The trustee's own time.</param>
    /// <param name="cancel">Aborts the work.</param>
    /// <returns>The signature, and the closing that the bundle extends, to record if it had none.</returns>
    /// <exception cref="VerificationException">It must not confirm this ending.</exception>
    public (string Signature, string Closing) Confirm(
        AuditBundle bundle,
        VerifierKey key,
        string? recorded,
        DateTimeOffset now,
        CancellationToken cancel = default
    )
    {
        var (verified, log, tree) = BundleVerifier.Check(bundle, key, null, allowPartial: false, cancel);
        var panel = verified.Terms!.Panel ?? throw new VerificationException("The round has no trustees.");
        var seat = SeatIn(panel);
        var unsealed = log.State.Unsealed
            ?? throw new VerificationException($"The log says that nobody opened the round: {log.State.Reason}");
        var closing = TrusteeCheck.ClosingBody(key, unsealed, tree);
        RequireSameClosing(recorded, closing);

        var closed = (Closed)log.Entries[unsealed.Index - 1];
        RequirePast(closed, now);
        if (now < panel.Terms.WaitEnds(closed.At) && TrusteeRules.NeedsAbsentees(panel.Terms, unsealed.Releases))
        {
            throw new VerificationException("A bid was voided while, by this clock, absent trustees still had time.");
        }

        if (unsealed.Releases.All(release => release.Trustee != panel.Terms.Ids[seat]))
        {
            RequireRightlyVoid(panel, seat, log, bundle.VoidBids ?? []);
        }

        var signature = Sign(Statements.Confirmation(Statements.BodyOf(bundle.Checkpoint)));
        return (Convert.ToBase64String(signature), closing + "\n");
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        _signing.Dispose();
        _decryption.Dispose();
        CryptographicOperations.ZeroMemory(_roundSecret);
    }

    private static byte[] Derive(byte[] secret, ReadOnlySpan<byte> label) =>
        HKDF.Expand(HashAlgorithmName.SHA256, secret, SecretBytes, label.ToArray());

    private static void RequireSameClosing(string? recorded, string body)
    {
        if (recorded is not null && Statements.BodyOf(recorded) != body)
        {
            throw new VerificationException(
                "This trustee has already opened another closing of the round, so its log has forked."
            );
        }
    }

    // A legal close is at or after the deadline. Waiting for its time too keeps a node from dating it ahead.
    private static void RequirePast(Closed closed, DateTimeOffset now)
    {
        if (now < closed.At)
        {
            throw new VerificationException(
                $"The request is early: the round closes at {closed.At.UtcDateTime:u}, "
                    + $"and by this trustee's clock it is {now.UtcDateTime:u}."
            );
        }
    }

    /// <summary>A node could leave this trustee's release out, so that another's false complaint voids a bid.</summary>
    private void RequireRightlyVoid(TrusteePanel panel, int seat, FinishedLog log, IReadOnlyList<VoidEvidence> voids)
    {
        using var opener = new BidOpener(panel);
        foreach (var evidence in voids.Where(evidence => evidence.Shares.Count == panel.Threshold - 1))
        {
            var bid = (BidPlaced)log.Entries[evidence.Index];
            var envelope = panel.EnvelopeOf(bid, evidence.Envelope);
            if (new Sealer(panel, bid.Bidder).ShareOf(envelope, seat, _decryption) is not { } share)
            {
                continue;
            }

            var own = new TrusteeShare(panel.Terms.Ids[seat], Convert.ToBase64String(share));
            if (opener.Judge(bid.Bidder, envelope, [.. evidence.Shares, own]).Void is null)
            {
                throw new VerificationException(TrusteeSentences.FalselyVoid(log.State.Unsealed!, bid));
            }
        }
    }

    private int SeatIn(TrusteePanel panel) =>
        panel.Keys.ToList().IndexOf(PublicKey) is >= 0 and var seat
            ? seat
            : throw new VerificationException("The round does not name this trustee's key.");

    private byte[] Sign(byte[] statement) => SignatureAlgorithm.Ed25519.Sign(_signing, statement);
}
