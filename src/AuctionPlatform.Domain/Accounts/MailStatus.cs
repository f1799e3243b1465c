namespace AuctionPlatform.Domain.Accounts;

/// <summary>How the mail is doing.</summary>
/// <param name="Enabled">Whether this node was given a mail server.</param>
/// <param name="Waiting">How many mails are queued.</param>
/// <param name="Refused">The latest mails of the past week that the server refused for good.</param>
public sealed record MailStatus(bool Enabled, long Waiting, IReadOnlyList<RefusedMail> Refused)
{
    /// <summary>Why the mail server could not be used at the last attempt, if it could not.</summary>
    public string? LastError { get; init; }
}

/// <summary>A mail that will not arrive.</summary>
/// <param name="Role">The role of the account that it was for.</param>
/// <param name="Id">That account's id.</param>
/// <param name="At">When it was refused.</param>
/// <param name="Error">Why.</param>
public sealed record RefusedMail(Role Role, string Id, DateTimeOffset At, string Error);
