using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Trustees;

/// <summary>What a bidder needs to know before it sends an amount.</summary>
/// <param name="Bidder">The caller's id, to which its envelope is bound.</param>
/// <param name="Opened">The exact text of the round's first entry if it has trustees, and otherwise absent.</param>
public sealed record SealingTerms(string Bidder, string? Opened = null);

/// <summary>The body that places a bid in a round with trustees.</summary>
/// <param name="Envelope">The envelope, in base64.</param>
public sealed record NewSealedBid(string Envelope)
{
    /// <summary>Under the mechanism <c>capacity</c>, the most weight that you take. It is not sealed.</summary>
    public Exact? Capacity { get; init; }
}

/// <summary>What a trustee is asked to open.</summary>
/// <param name="Entries">The exact text of each entry, up to <c>closed</c>.</param>
/// <param name="Checkpoint">The signed root of those entries.</param>
/// <param name="Envelopes">The envelope of each standing bid, by rising index, in base64. With round keys, none.</param>
public sealed record Closing(IReadOnlyList<string> Entries, string Checkpoint, IReadOnlyList<string> Envelopes);

/// <summary>A trustee's answer to a closing.</summary>
/// <param name="Shares">
/// Its share of each standing bid but those that it complains of, by rising index. With round keys there is one, for
/// all the bids: its private round key.
/// </param>
/// <param name="Complaints">The rising indexes of the bids whose share does not decrypt or match its hash.</param>
/// <param name="Signature">Over the closing's checkpoint and the complaints, in base64.</param>
public sealed record Release(IReadOnlyList<string> Shares, IReadOnlyList<int> Complaints, string Signature);

/// <summary>The body that confirms a round.</summary>
/// <param name="Signature">The trustee's signature over the final checkpoint, in base64.</param>
public sealed record NewConfirmation(string Signature);

/// <summary>Something that a round needs from a trustee.</summary>
public sealed record Duty(string Round, DutyKind Kind);

/// <summary>What a round needs from a trustee.</summary>
public enum DutyKind
{
    /// <summary>Its shares, since the deadline has passed.</summary>
    Release,

    /// <summary>Its check of the full bundle.</summary>
    Confirm,

    /// <summary>Its approval of the terms or of a proposal. It is listed only for a trustee that asks for it.</summary>
    Approve,
}

/// <summary>How far a round's trustees have come.</summary>
/// <param name="Status">Where the round stands.</param>
/// <param name="Released">Those who have given their shares.</param>
/// <param name="Confirmed">Those who have confirmed its ending.</param>
/// <param name="WaitingFor">Those whose approval of the terms, or whose shares, it is still waiting for.</param>
/// <param name="VoidBids">The bids that were found void on opening.</param>
/// <param name="WaitsUntil">
/// When it stops waiting: it is then cancelled, or settles if a threshold has answered.
/// </param>
public sealed record TrusteeProgress(
    RoundStatus Status,
    IReadOnlyList<string> Released,
    IReadOnlyList<string> Confirmed,
    IReadOnlyList<string> WaitingFor,
    IReadOnlyList<VoidBid> VoidBids,
    DateTimeOffset? WaitsUntil = null
)
{
    /// <summary>With round keys, those who have approved the terms. Bids are taken once all have.</summary>
    public IReadOnlyList<string>? Approved { get; init; }

    /// <summary>With round keys, the amendment that waits for approvals.</summary>
    public ProposalView? Proposal { get; init; }
}

/// <summary>The body that registers a trustee.</summary>
/// <param name="Id">The id by which rounds name it.</param>
/// <param name="PublicKey">The last line that <c>auction trustee init</c> printed.</param>
/// <param name="Name">A name for people. The default is the name in the key.</param>
public sealed record NewTrustee(string Id, string PublicKey, string? Name = null)
{
    /// <summary>If true, the reply has a one-time invitation in place of the API key.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Invite { get; init; }

    /// <summary>Where its notices go, if the node has a mail server.</summary>
    public string? Email { get; init; }
}

/// <summary>The body that cosigns the ledger.</summary>
/// <param name="Checkpoint">The ledger's signed note, with the trustee's cosignature line added.</param>
public sealed record NewCosignature(string Checkpoint);

/// <summary>The latest checkpoint of the ledger that a trustee cosigned.</summary>
/// <param name="Trustee">Its id.</param>
/// <param name="Size">The ledger's size then.</param>
/// <param name="Checkpoint">The note, with the log's signature and the trustee's.</param>
public sealed record Cosignature(string Trustee, long Size, string Checkpoint);
