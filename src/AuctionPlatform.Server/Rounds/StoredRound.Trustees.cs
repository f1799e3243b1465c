using System.Text;
using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// The sealed part of an <c>unsealed</c> entry. With it, the round's own stream gives its whole bundle.
/// </summary>
internal sealed record UnsealedBids(IReadOnlyList<Opening> Openings, IReadOnlyList<VoidEvidence> VoidBids)
{
    public static UnsealedBids Open(StreamCipher cipher, int index, StoredEvent stored) =>
        JsonSerializer.Deserialize<UnsealedBids>(cipher.Open(index, owner: "", stored.Secret), AuctionJson.Options)!;

    public byte[] Seal(StreamCipher cipher, int index) =>
        cipher.Seal(index, owner: "", JsonSerializer.SerializeToUtf8Bytes(this, AuctionJson.Options));
}

// This part reads a round with trustees, where a bid's sealed part is its envelope.
public sealed partial class StoredRound
{
    private UnsealedBids? _unsealedBids;
    private Dictionary<int, Opening>? _unsealedByIndex;

    private UnsealedBids UnsealedBids =>
        _unsealedBids ??= UnsealedBids.Open(Log.Cipher, State.Unsealed!.Index, Events[State.Unsealed.Index]);

    /// <summary>The trustees of a round that has some.</summary>
    public TrusteePanel Panel() => TrusteePanel.Of(Encoding.UTF8.GetString(Events[0].Entry), State);

    /// <summary>The signed root of the whole log.</summary>
    public string Checkpoint(LogSigner signer) =>
        signer.Sign(State.Id, Events.Count, Log.Chain.Tree.RootAt(Events.Count));

    /// <summary>The standing bids of a round that is waiting for its trustees.</summary>
    public ClosedRound ClosedRound(LogSigner signer) =>
        new(Panel(), (Closed)State.Last, Checkpoint(signer), [.. State.StandingBids().Select(WithEnvelope)]);

    private (BidPlaced Entry, Envelope Envelope) WithEnvelope(BidPlaced bid) =>
        (bid, new(Log.Cipher.Open(bid.Index, bid.Bidder, Events[bid.Index].Secret)));

    private Opening UnsealedOpening(BidPlaced bid)
    {
        _unsealedByIndex ??= UnsealedBids.Openings.ToDictionary(opening => opening.Index);
        return _unsealedByIndex[bid.Index];
    }

    /// <summary>
    /// The evidence for the void bids, or for that of one bidder. Null unless trustees opened the round.
    /// With round keys it would open every envelope, so one bidder's copy has none.
    /// </summary>
    private VoidEvidence[]? VoidEvidence(string? onlyBidder) =>
        State
            .Unsealed?.VoidBids.Zip(UnsealedBids.VoidBids)
            .Where(pair => onlyBidder is null || (State.Approvals is null && onlyBidder == pair.First.Bidder))
            .Select(pair => pair.Second)
            .ToArray();
}
