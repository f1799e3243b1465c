namespace AuctionPlatform.Domain.Proofs;

/// <summary>What shows that a bid is void.</summary>
/// <param name="Index">The bid's entry.</param>
/// <param name="Envelope">Its envelope, in base64.</param>
/// <param name="Shares">
/// The share of each trustee that released the round and did not complain of this bid. With round keys, its private
/// round key.
/// </param>
public sealed record VoidEvidence(int Index, string Envelope, IReadOnlyList<TrusteeShare> Shares);

/// <summary>A trustee's share of one bid's seed, in base64.</summary>
public sealed record TrusteeShare(string Trustee, string Share);

/// <summary>A trustee's signature, in base64, that it verified the full bundle with this checkpoint.</summary>
public sealed record Confirmation(string Trustee, string Signature);
