using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Client;

public sealed partial class AuctionClient
{
    /// <summary>Registers a trustee. The reply holds its API key, which cannot be shown again.</summary>
    public Task<AccountView> CreateTrusteeAsync(string id, string publicKey, CancellationToken cancel = default) =>
        CreateTrusteeAsync(new(id, publicKey), cancel);

    /// <summary>Registers a trustee, perhaps with a name, an address or an invitation.</summary>
    public Task<AccountView> CreateTrusteeAsync(NewTrustee trustee, CancellationToken cancel = default) =>
        _transport.CallAsync<AccountView>(HttpMethod.Post, "v1/trustees", trustee, NewKey(), cancel);

    /// <summary>A page of the trustees and their public keys, in order of id.</summary>
    public Task<Page<AccountView>> ListTrusteesAsync(
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => ListAccountsAsync(Role.Trustee, after, limit, cancel);

    /// <summary>Which of a round's trustees have answered, and whom it waits for.</summary>
    public Task<TrusteeProgress> GetTrusteeProgressAsync(string round, CancellationToken cancel = default) =>
        GetAsync<TrusteeProgress>(Round(round, "trustees"), cancel);

    /// <summary>A page of the latest checkpoints that trustees have cosigned.</summary>
    public Task<Page<Cosignature>> ListCosignaturesAsync(
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => GetAsync<Page<Cosignature>>("v1/ledger/cosignatures" + Query(("after", after), ("limit", limit)), cancel);

    /// <summary>As a trustee, hands in a checkpoint of the ledger with its cosignature.</summary>
    public Task<Cosignature> CosignAsync(string checkpoint, CancellationToken cancel = default) =>
        PostAsync<Cosignature>("v1/ledger/cosignatures", new NewCosignature(checkpoint), cancel);

    /// <summary>As a trustee, a page of the rounds that need it now.</summary>
    public Task<Page<Duty>> ListDutiesAsync(
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => GetAsync<Page<Duty>>("v1/duties" + Query(("after", after), ("limit", limit)), cancel);

    /// <summary>The same, with the rounds whose terms or proposal wait for its approval.</summary>
    public Task<Page<Duty>> ListDutiesAndApprovalsAsync(
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => GetAsync<Page<Duty>>("v1/duties" + Query(("approvals", "true"), ("after", after), ("limit", limit)), cancel);

    /// <summary>As a trustee, approves a round's terms or its pending proposal.</summary>
    public Task<TrusteeProgress> ApproveAsync(string round, NewApproval approval, CancellationToken cancel = default) =>
        PostAsync<TrusteeProgress>(DutyIn(round, "approval"), approval, cancel);

    /// <summary>As a trustee, a closed round's log and envelopes.</summary>
    public Task<Closing> GetClosingAsync(string round, CancellationToken cancel = default) =>
        GetAsync<Closing>(DutyIn(round, "closing"), cancel);

    /// <summary>As a trustee, gives its shares of a closed round.</summary>
    public Task<TrusteeProgress> ReleaseAsync(string round, Release release, CancellationToken cancel = default) =>
        PostAsync<TrusteeProgress>(DutyIn(round, "release"), release, cancel);

    /// <summary>As a trustee, the full bundle of a round that names it.</summary>
    public Task<AuditBundle> GetBundleToConfirmAsync(string round, CancellationToken cancel = default) =>
        GetAsync<AuditBundle>(DutyIn(round, "bundle"), cancel);

    /// <summary>As a trustee, the proof that the ending of a round that names it is in the ledger.</summary>
    public Task<LedgerProof> GetProofToConfirmAsync(string round, CancellationToken cancel = default) =>
        GetAsync<LedgerProof>(DutyIn(round, "proof"), cancel);

    /// <summary>As a trustee, hands in its signature on a round's final checkpoint.</summary>
    public Task<TrusteeProgress> ConfirmAsync(string round, string signature, CancellationToken cancel = default) =>
        PostAsync<TrusteeProgress>(DutyIn(round, "confirmation"), new NewConfirmation(signature), cancel);

    private static string DutyIn(string round, string rest) => $"v1/duties/{Segment(round)}/{rest}";
}
