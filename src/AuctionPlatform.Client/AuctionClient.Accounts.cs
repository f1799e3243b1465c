using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Client;

public sealed partial class AuctionClient
{
    /// <summary>
    /// Registers a bidder, auditor or operator. The reply holds its key or invitation, unless that is mailed.
    /// </summary>
    public Task<AccountView> CreateAccountAsync(Role role, NewAccount account, CancellationToken cancel = default) =>
        _transport.CallAsync<AccountView>(HttpMethod.Post, Accounts(role), account, NewKey(), cancel);

    /// <summary>A page of the accounts of a role, in order of id.</summary>
    public Task<Page<AccountView>> ListAccountsAsync(
        Role role,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => FindAccountsAsync(role, search: null, after, limit, cancel);

    /// <summary>The same, for those whose id or name holds a text. An older node ignores the text.</summary>
    public Task<Page<AccountView>> FindAccountsAsync(
        Role role,
        string? search,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) =>
        GetAsync<Page<AccountView>>(
            Accounts(role) + Query(("search", search), ("after", after), ("limit", limit)),
            cancel
        );

    /// <summary>One account, with its address.</summary>
    public Task<AccountView> GetAccountAsync(Role role, string id, CancellationToken cancel = default) =>
        GetAsync<AccountView>(OneAccount(role, id), cancel);

    /// <summary>
    /// Ends an account's key, and gives it a new one or an invitation. A bidder may replace its own; if that reply is
    /// lost, it needs an invitation from an operator.
    /// </summary>
    public Task<AccountView> ReplaceKeyAsync(
        Role role,
        string id,
        bool invite = false,
        CancellationToken cancel = default
    ) => PostAsync<AccountView>($"{OneAccount(role, id)}/key", invite ? new KeyReplacement(invite) : null, cancel);

    /// <summary>Sets where an account's notices go. Null stops them.</summary>
    public Task<AccountView> SetEmailAsync(Role role, string id, string? email, CancellationToken cancel = default) =>
        PostAsync<AccountView>($"{OneAccount(role, id)}/email", new NewEmail(email), cancel);

    /// <summary>Gives a bidder, auditor or operator a new name.</summary>
    public Task<AccountView> RenameAccountAsync(
        Role role,
        string id,
        string name,
        CancellationToken cancel = default
    ) => PostAsync<AccountView>($"{OneAccount(role, id)}/name", new NewName(name), cancel);

    /// <summary>Removes an account's name and address for good, and ends its key. Its id and what it did stay.</summary>
    public Task<AccountView> EraseAccountAsync(Role role, string id, CancellationToken cancel = default) =>
        PostAsync<AccountView>($"{OneAccount(role, id)}/erase", null, cancel);

    /// <summary>Exchanges an invitation, or its link, for the account's key. It works once, and needs no key.</summary>
    public Task<RedeemedKey> RedeemInvitationAsync(string invitation, CancellationToken cancel = default) =>
        PostAsync<RedeemedKey>("v1/invitations/redeem", new Redemption(invitation), cancel);

    /// <summary>Registers a bidder. The reply holds its key, which cannot be shown again.</summary>
    public Task<AccountView> CreateBidderAsync(string id, string? name = null, CancellationToken cancel = default) =>
        CreateAccountAsync(Role.Bidder, new(id, name), cancel);

    /// <summary>A page of the bidders, in order of id.</summary>
    public Task<Page<AccountView>> ListBiddersAsync(
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => ListAccountsAsync(Role.Bidder, after, limit, cancel);

    /// <summary>Gives a bidder a new key, and ends the old one.</summary>
    public Task<AccountView> RotateKeyAsync(string bidder, CancellationToken cancel = default) =>
        ReplaceKeyAsync(Role.Bidder, bidder, invite: false, cancel);

    /// <summary>Refuses a bidder's key until it is resumed. Its standing bids stay.</summary>
    public Task<AccountView> SuspendAsync(string bidder, CancellationToken cancel = default) =>
        PostAsync<AccountView>(Bidder(bidder, "suspend"), null, cancel);

    /// <summary>Ends a suspension.</summary>
    public Task<AccountView> ResumeAsync(string bidder, CancellationToken cancel = default) =>
        PostAsync<AccountView>(Bidder(bidder, "resume"), null, cancel);

    /// <summary>A page of a bidder's awards, oldest first, with its totals.</summary>
    public Task<Statement> GetStatementAsync(
        string bidder,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => GetAsync<Statement>(Bidder(bidder, "statement") + Query(("after", after), ("limit", limit)), cancel);

    /// <summary>Makes a key that reads all and writes nothing.</summary>
    public Task<AccountView> CreateAuditorAsync(string id, CancellationToken cancel = default) =>
        CreateAccountAsync(Role.Auditor, new(id), cancel);

    /// <summary>A page of the auditors, in order of id.</summary>
    public Task<Page<AccountView>> ListAuditorsAsync(
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => ListAccountsAsync(Role.Auditor, after, limit, cancel);

    /// <summary>Ends an auditor's key.</summary>
    public Task DeleteAuditorAsync(string id, CancellationToken cancel = default) =>
        _transport.DeleteAsync(OneAccount(Role.Auditor, id), idempotencyKey: null, cancel);

    /// <summary>
    /// Registers a named operator, and returns its key. Only the operator called <c>operator</c> may.
    /// </summary>
    public Task<AccountView> CreateOperatorAsync(string id, string? name = null, CancellationToken cancel = default) =>
        CreateAccountAsync(Role.Operator, new(id, name), cancel);

    /// <summary>A page of the named operators, in order of id.</summary>
    public Task<Page<AccountView>> ListOperatorsAsync(
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => ListAccountsAsync(Role.Operator, after, limit, cancel);

    /// <summary>Ends a named operator's key. What it did stays in the activity.</summary>
    public Task DeleteOperatorAsync(string id, CancellationToken cancel = default) =>
        _transport.DeleteAsync(OneAccount(Role.Operator, id), idempotencyKey: null, cancel);

    /// <summary>A page of who did what, oldest first. A bidder gets the changes to its own account.</summary>
    public Task<Page<ActivityItem>> GetActivityAsync(
        string? subject = null,
        string? action = null,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) =>
        GetAsync<Page<ActivityItem>>(
            "v1/activity" + Query(("subject", subject), ("action", action), ("after", after), ("limit", limit)),
            cancel
        );

    /// <summary>The same, for only what the accounts with the id <paramref name="by"/> did.</summary>
    public Task<Page<ActivityItem>> GetActivityByAsync(
        string by,
        string? subject = null,
        string? action = null,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) =>
        GetAsync<Page<ActivityItem>>(
            "v1/activity"
                + Query(("by", by), ("subject", subject), ("action", action), ("after", after), ("limit", limit)),
            cancel
        );

    /// <summary>Whether mail is on, how much waits, and what was refused.</summary>
    public Task<MailStatus> GetMailStatusAsync(CancellationToken cancel = default) =>
        GetMailStatusOfAsync(account: null, cancel);

    /// <summary>The same for one account, named as in <c>bidder/acme</c>.</summary>
    public Task<MailStatus> GetMailStatusOfAsync(string? account, CancellationToken cancel = default) =>
        GetAsync<MailStatus>("v1/mail" + Query(("account", account)), cancel);

    /// <summary>Sends again the mail that has failed or was refused: one account's, or everyone's.</summary>
    public Task<MailStatus> RetryMailAsync(string? account = null, CancellationToken cancel = default) =>
        PostAsync<MailStatus>("v1/mail/retry", new MailRetry(account), cancel);

    private static string Accounts(Role role) => $"v1/{Account.Noun(role)}s";

    private static string OneAccount(Role role, string id) => $"{Accounts(role)}/{Segment(id)}";

    private static string Bidder(string id, string rest) => $"{OneAccount(Role.Bidder, id)}/{rest}";
}
