namespace AuctionPlatform.Domain.Accounts;

/// <summary>How the mail is doing.</summary>
/// <param name="Enabled">Whether this node was given a mail server.</param>
/// <param name="Waiting">How many mails are queued.</param>
/// <param name="Refused">The latest mails of the past week that the server refused for good.</param>
public sealed record MailStatus(bool Enabled, long Waiting, IReadOnlyList<RefusedMail> Refused)
{
    /// <summary>Why the mail server could not be used at the last attempt, if it could not.</summary>
    public string? LastError { get; init; }

    /// <summary>Up to 20 of the mails that wait: first those that have failed, then the oldest.</summary>
    public IReadOnlyList<WaitingMail>? Queue { get; init; }
}

/// <summary>A mail that has not left yet.</summary>
/// <param name="Role">The role of the account that it is for.</param>
/// <param name="Id">That account's id.</param>
/// <param name="About">Its subject, such as <c>round/spring</c>, <c>bill/acme</c> or <c>bidder/acme</c>.</param>
/// <param name="Since">When it was queued.</param>
/// <param name="Failures">How often the mail server did not take it.</param>
public sealed record WaitingMail(Role Role, string Id, string About, DateTimeOffset Since, int Failures)
{
    /// <summary>Why the mail server last did not take it.</summary>
    public string? Error { get; init; }
}

/// <summary>The body that has mail sent again, if it has failed or was refused.</summary>
/// <param name="Account">Whose mail, such as <c>bidder/acme</c>, or null for everyone's.</param>
public sealed record MailRetry(string? Account = null);

/// <summary>A mail that will not arrive, unless it is sent again.</summary>
/// <param name="Role">The role of the account that it was for.</param>
/// <param name="Id">That account's id.</param>
/// <param name="At">When it was refused.</param>
/// <param name="Error">Why.</param>
public sealed record RefusedMail(Role Role, string Id, DateTimeOffset At, string Error)
{
    /// <summary>Its subject, such as <c>round/spring</c>, <c>bill/acme</c> or <c>bidder/acme</c>.</summary>
    public string? About { get; init; }
}
