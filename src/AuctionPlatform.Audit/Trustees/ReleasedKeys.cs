using AuctionPlatform.Domain.Proofs;
using NSec.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>
/// Private round keys that trustees have handed over. A well-made envelope opens with any threshold of them, and no
/// other seals again to the same bytes, so which trustees answered makes no difference.
/// </summary>
internal sealed class ReleasedKeys(TrusteePanel panel) : IDisposable
{
    private readonly Dictionary<TrusteeShare, Key> _keys = [];

    /// <summary>Whether it is the private half of the round key that its trustee approved.</summary>
    public bool Accepts(TrusteeShare released)
    {
        if (_keys.ContainsKey(released))
        {
            return true;
        }

        if (StrictBase64.Decode(released.Share) is not { Length: Hpke.KeyBytes } bytes)
        {
            return false;
        }

        var key = Hpke.ImportKey(bytes);
        if (!key.PublicKey.Equals(panel.RecipientAt(SeatOf(released))))
        {
            key.Dispose();
            return false;
        }

        _keys.Add(released, key);
        return true;
    }

    /// <summary>Opens an envelope with at least a threshold of keys. Null means that it is malformed.</summary>
    public SealedAmount? Open(string bidder, Envelope envelope, IEnumerable<TrusteeShare> keys)
    {
        var sealer = new Sealer(panel, bidder);
        List<(int Seat, byte[] Share)> shares = [];
        foreach (var released in keys.Take(panel.Threshold))
        {
            if (!Accepts(released))
            {
                throw new VerificationException($"The round key of '{released.Trustee}' is not the approved one.");
            }

            if (sealer.ShareOf(envelope, SeatOf(released), _keys[released]) is not { } share)
            {
                return null;
            }

            shares.Add((SeatOf(released), share));
        }

        return sealer.Open(envelope, shares);
    }

    public void Dispose()
    {
        foreach (var key in _keys.Values)
        {
            key.Dispose();
        }
    }

    private int SeatOf(TrusteeShare released) => panel.Terms.SeatOf(released.Trustee)!.Value;
}
