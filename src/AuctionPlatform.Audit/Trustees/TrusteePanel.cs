using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;
using NSec.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>
/// The trustees of one round, as its <c>opened</c> entry names them. Envelopes are bound to that entry's exact text,
/// so one that is sealed to other terms or another deadline opens nowhere else. A trustee's place in it is its seat.
/// </summary>
public sealed class TrusteePanel
{
    // With round keys, what is known of them so far.
    private readonly Dictionary<string, PublicKey> _roundKeys;

    private TrusteePanel(Opened opened, string text, ApprovalState? approvals)
    {
        _roundKeys = approvals?.RoundKeys.ToDictionary(
            pair => pair.Key,
            pair => Hpke.ImportPublicKey(Convert.FromBase64String(pair.Value))
        )
            ?? [];
        Opened = opened;
        Terms = opened.Terms.Trustees!;
        Keys = KeysOf(Terms);
        OpenedHash = MerkleProof.LeafHash(Encoding.UTF8.GetBytes(text));
    }

    /// <summary>The round's first entry.</summary>
    public Opened Opened { get; }

    /// <summary>The term that names the trustees.</summary>
    public TrusteeTerms Terms { get; }

    /// <summary>Their keys, by seat.</summary>
    public IReadOnlyList<TrusteeKey> Keys { get; }

    /// <summary>How many of them open a bid.</summary>
    public int Threshold => Terms.Threshold;

    /// <summary>The leaf hash of the round's first entry, to which every envelope is bound.</summary>
    public ReadOnlyMemory<byte> OpenedHash { get; }

    /// <summary>With round keys, the trustees whose approval is still needed before a bid can be sealed.</summary>
    public IReadOnlyList<string> Unapproved => Terms.RoundKeys ? [.. Terms.Ids.Except(_roundKeys.Keys)] : [];

    /// <summary>Reads the exact text of the <c>opened</c> entry of a round with trustees.</summary>
    /// <exception cref="VerificationException">It is not such an entry, or not a legal one.</exception>
    public static TrusteePanel Of(string openedEntry)
    {
        try
        {
            return Of(openedEntry, new RoundState(FinishedLog.ReadEntry(openedEntry, "Entry 0")));
        }
        catch (IllegalHistoryException error)
        {
            throw new VerificationException(error.Message, error);
        }
    }

    /// <summary>The same with any round keys, from a fold whose approvals' signatures have been checked.</summary>
    /// <exception cref="VerificationException">The round has no trustees, or a key is malformed.</exception>
    internal static TrusteePanel Of(string openedEntry, RoundState round)
    {
        try
        {
            return round.Terms.Trustees is null
                ? throw new VerificationException($"Round '{round.Id}' has no trustees.")
                : new(round.Opened, openedEntry, round.Approvals);
        }
        catch (InvalidAuctionException error)
        {
            throw new VerificationException(error.Message, error);
        }
    }

    /// <summary>The keys in a term. No two may share a part, or one party would hold two seats.</summary>
    /// <exception cref="InvalidAuctionException">A key is malformed or repeated.</exception>
    public static IReadOnlyList<TrusteeKey> KeysOf(TrusteeTerms terms)
    {
        List<TrusteeKey> keys = [];
        foreach (var (id, text) in terms.Ids.Zip(terms.Keys ?? []))
        {
            var key = ParseKey(id, text);
            var twin = keys.FindIndex(other =>
                other.Signing.Equals(key.Signing) || other.Encryption.Equals(key.Encryption)
            );
            if (twin >= 0)
            {
                throw new InvalidAuctionException($"The trustees '{terms.Ids[twin]}' and '{id}' have the same key.");
            }

            keys.Add(key);
        }

        return keys;
    }

    /// <summary>
    /// Seals a bid. Whether it meets the reserve is for the caller to check: if not, it will be void.
    /// </summary>
    /// <param name="bidder">Whose bid it is. Under another name it does not open.</param>
    /// <param name="amount">The price for one unit of weight.</param>
    /// <param name="seed">32 unguessable bytes, never used for another amount.</param>
    /// <exception cref="InvalidAuctionException">No round takes this amount.</exception>
    public SealedAmount Seal(string bidder, Exact amount, byte[] seed)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(seed.Length, Envelope.SeedBytes, nameof(seed));
        Validation.CheckNumber(amount, "The amount");
        return new Sealer(this, bidder).Seal(amount.ToString(), seed);
    }

    /// <summary>Throws unless every trustee of the round is among those that the caller trusts.</summary>
    /// <exception cref="VerificationException">One is not.</exception>
    public void RequireAmong(IReadOnlyCollection<TrusteeKey> trusted)
    {
        foreach (var (id, key) in Terms.Ids.Zip(Keys))
        {
            if (!trusted.Contains(key))
            {
                throw new VerificationException(
                    $"Round '{Opened.Round}' names the trustee '{id}', whose key is not among those given: {key}"
                );
            }
        }
    }

    /// <summary>Whether a trustee of this round signed that it verified the log with this checkpoint.</summary>
    public bool Accepts(Confirmation confirmation, string checkpoint) =>
        Terms.SeatOf(confirmation.Trustee) is { } seat
        && Keys[seat].Signed(Statements.Confirmation(Statements.BodyOf(checkpoint)), confirmation.Signature);

    /// <summary>The key to which the share of a seat is sealed.</summary>
    internal PublicKey RecipientAt(int seat)
    {
        if (!Terms.RoundKeys)
        {
            return Keys[seat].Encryption;
        }

        return _roundKeys.GetValueOrDefault(Terms.Ids[seat])
            ?? throw new VerificationException($"The trustee '{Terms.Ids[seat]}' has not approved the round's terms.");
    }

    /// <summary>What a trustee signs to open the closing with this text.</summary>
    internal byte[] ReleaseStatement(string closing, IEnumerable<int> complaints) =>
        Terms.RoundKeys ? Statements.KeyRelease(closing) : Statements.Release(closing, complaints);

    /// <summary>Whether this seed and amount give exactly the envelope and commitment of a bid.</summary>
    internal bool Gives(BidPlaced bid, string amount, string? seed) =>
        Sealer.IsAmount(amount)
        && StrictBase64.Decode(seed) is { Length: Envelope.SeedBytes } bytes
        && new Sealer(this, bid.Bidder).Seal(amount, bytes).Envelope.IsThatOf(bid);

    internal Envelope EnvelopeOf(BidPlaced bid, string base64) =>
        Envelope.Read(base64) is { } envelope
        && envelope.Bytes.Length == Envelope.LengthFor(Keys.Count)
        && envelope.IsThatOf(bid)
            ? envelope
            : throw new VerificationException($"The envelope given for entry {bid.Index} is not the one in the log.");

    private static TrusteeKey ParseKey(string id, string text)
    {
        try
        {
            return TrusteeKey.Parse(text);
        }
        catch (FormatException error)
        {
            throw new InvalidAuctionException($"The key of the trustee '{id}' is malformed. {error.Message}", error);
        }
    }
}
