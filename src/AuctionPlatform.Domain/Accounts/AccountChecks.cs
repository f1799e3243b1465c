using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Accounts;

/// <summary>What a new account must look like.</summary>
public static class AccountChecks
{
    /// <summary>Throws <see cref="InvalidAuctionException"/> at the first of these that is malformed.</summary>
    public static void Check(Role role, string id, string? name, string? email)
    {
        Ids.Check(id, $"The {Account.Noun(role)}'s id");
        Validation.CheckText(name ?? "", "The name");
        if (email is not null)
        {
            Emails.Check(email, "The email");
        }
    }
}
