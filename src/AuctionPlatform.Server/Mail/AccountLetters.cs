using AuctionPlatform.Server.Accounts;

namespace AuctionPlatform.Server.Mail;

/// <summary>What an account's holder is told about the account itself.</summary>
internal sealed class AccountLetters(Role role, string id, AccountLog log, PublicSite site)
{
    private string Owner => $"the {Account.Noun(role)} {id}";

    /// <summary>The letter about an entry, or null if there is no longer anything to say.</summary>
    public Letter? About(int index)
    {
        var entry = log.History[index];
        var invitation = LiveInvitation(index);
        return entry switch
        {
            Registered when invitation is not null => new($"Your invitation as {Owner}", [Welcome, .. invitation]),
            Invited when invitation is not null && !HadKeyBefore(index) => new(
                $"Your new invitation as {Owner}",
                [Welcome, .. invitation]
            ),
            KeyRotated or Invited when HadKeyBefore(index) || entry is KeyRotated => KeyReplaced(entry, invitation),
            EmailChanged => AddressChanged(entry),
            _ => null,
        };
    }

    private string Welcome => $"You are invited to take part in auctions as {Owner}.";

    private static string Who(AccountEntry entry)
    {
        if (entry.ByOwnKey is not null)
        {
            return "whoever held your key";
        }

        return entry.By is null ? "the operator" : $"the operator {entry.By}";
    }

    private bool HadKeyBefore(int index) =>
        log.History.Take(index).Aggregate((Account?)null, Account.Evolve)?.KeyHash != Account.NoKey;

    /// <summary>
    /// The paragraphs that hand over the entry's invitation, unless it was used or replaced meanwhile.
    /// </summary>
    private string[]? LiveInvitation(int index)
    {
        var made = (log.History[index] as Registered)?.Invitation ?? (log.History[index] as Invited)?.Invitation;
        if (made is not { Mailed: true } || log.Account?.Invitation != made)
        {
            return null;
        }

        return
        [
            "Open this link to get your key. Nobody else is shown it:",
            InvitationLinks.Of(site.Address(), log.SecretsAt(index)!.Invitation!),
            $"The link works once, until {Letter.Time(log.Account.InvitationExpiresAt!.Value)}. Do not pass it on.",
        ];
    }

    private Letter KeyReplaced(AccountEntry entry, string[]? invitation)
    {
        List<string> paragraphs =
        [
            $"The key of {Owner} was replaced by {Who(entry)} on {Letter.Time(entry.At)}. The old key no longer works.",
        ];
        if (role == Role.Bidder)
        {
            paragraphs.Add(
                "Any standing bid of yours still stands. The new key cannot read it early, "
                    + "but can change or withdraw it."
            );
        }

        paragraphs.AddRange(invitation ?? []);
        paragraphs.Add("If you did not expect this, tell the operator and an auditor.");
        return new($"The key of {Owner} was replaced", paragraphs);
    }

    private Letter AddressChanged(AccountEntry entry) =>
        new(
            $"The address of {Owner} was changed",
            [
                $"The address of {Owner} was changed by {Who(entry)} on {Letter.Time(entry.At)}. "
                    + "Its notices and invitations no longer come here.",
                "If you did not expect this, tell the operator and an auditor.",
            ]
        );
}
