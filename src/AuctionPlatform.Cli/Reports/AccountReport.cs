using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Cli;

/// <summary>An account for people. A new key or invitation is the last line, where a script finds it.</summary>
internal static class AccountReport
{
    /// <param name="state">The end of a sentence about the account, or null to describe it.</param>
    public static void Print(ServerCall call, AccountView account, string? state) =>
        call.Print(account, () =>
            TerminalText.Lines(
                state is null ? Facts(account) : [$"'{account.Id}' {state}.", .. Handover(account, call.Url)]
            )
        );

    public static string Status(AccountView account) =>
        account switch
        {
            { Erased: true } => "erased",
            { Suspended: true } => "suspended",
            { InvitationExpiresAt: null, Scope: KeyScope.Serving } => "serving",
            { InvitationExpiresAt: null } => "active",
            _ when account.InvitationExpiresAt > DateTimeOffset.UtcNow => "invited",
            _ => "expired",
        };

    private static string[] Facts(AccountView account) =>
        [
            $"Id:      {account.Id}",
            $"Name:    {account.Name}",
            $"Status:  {Status(account)}",
            $"Email:   {account.Email ?? "none"}",
        ];

    private static string[] Handover(AccountView account, Uri site) =>
        account switch
        {
            { Key: { } key } => ["Keep this key, which cannot be shown again:", key],
            { Mailed: true } => ["Its invitation goes by mail."],
            { Invitation: { } invitation, InvitationExpiresAt: { } expiry } =>
            [
                $"Pass on this link, or the invitation below it. It works once, until {RoundReport.Time(expiry)}:",
                InvitationLinks.Of(site, invitation),
                invitation,
            ],
            _ => [],
        };
}
