using AuctionPlatform.Server.Accounts;

namespace AuctionPlatform.Server.Mail;

/// <summary>What an account's holder is told about the account itself.</summary>
internal sealed class AccountLetters(Role role, string id, AccountLog log, PublicSite site)
{
    private const int OwnMovesPerDayThatRepeatInvitations = 3;

    private string Owner => $"the {Account.Noun(role)} {id}";

    /// <summary>A change of address is told to the old one, so that changing the address first hides nothing.</summary>
    public string? AddressFor(int index)
    {
        if (log.History[index] is not EmailChanged)
        {
            return log.EmailAfter(index);
        }

        return IsMove(index) ? log.EmailAfter(index - 1) : null;
    }

    /// <summary>Whether, with this entry, invitations to rounds reach a mailbox that has not had them.</summary>
    public bool BringsBidderInReach(int index)
    {
        if (role != Role.Bidder || log.EmailAfter(index) is null)
        {
            return false;
        }

        return log.History[index] switch
        {
            Registered or Resumed => true,
            EmailChanged => IsMove(index) && !MovesItselfOften(index),
            _ => false,
        };
    }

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

    private bool IsMove(int index) => log.EmailAfter(index) != log.EmailAfter(index - 1);

    // Or a bidder could have all its invitations sent to a stranger, again and again.
    private bool MovesItselfOften(int index)
    {
        var move = log.History[index];
        var earlier = log
            .History.Take(index)
            .Count(entry => entry is EmailChanged { ByOwnKey: not null } && move.At - entry.At < TimeSpan.FromDays(1));
        return move.ByOwnKey is not null && earlier >= OwnMovesPerDayThatRepeatInvitations;
    }

    private bool HadKeyBefore(int index) =>
        log.History.Take(index).Aggregate((Account?)null, Account.Evolve)?.KeyHash != Account.NoKey;

    /// <summary>
    /// The paragraphs that hand over the entry's invitation, unless it was used or replaced meanwhile.
    /// </summary>
    private string[]? LiveInvitation(int index)
    {
        var made = (log.History[index] as Registered)?.Invitation ?? (log.History[index] as Invited)?.Invitation;
        if (made is not { Mailed: true } || log.Account?.Invitation != made || log.HasStrayInvitation)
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
