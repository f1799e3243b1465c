using System.Text.Json.Serialization;

namespace AuctionPlatform.Domain.Accounts;

/// <summary>An account as staff and its holder see it.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Name">A name for people; the id unless one was given.</param>
/// <param name="Suspended">Whether its key is refused.</param>
/// <param name="Key">Only in the reply that makes the key. It cannot be shown again.</param>
public sealed record AccountView(string Id, string Name, bool Suspended, string? Key = null)
{
    /// <summary>
    /// Only in the reply that makes the invitation, and not if it is mailed. It cannot be shown again.
    /// </summary>
    public string? Invitation { get; init; }

    /// <summary>True in the reply that makes an invitation, if it goes by mail.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Mailed { get; init; }

    /// <summary>
    /// While the account waits for an invitation to be redeemed, and so has no key: when that expires.
    /// </summary>
    public DateTimeOffset? InvitationExpiresAt { get; init; }

    /// <summary>Whether it has an address for notices.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasEmail { get; init; }

    /// <summary>That address. Only in the reply that reads one account.</summary>
    public string? Email { get; init; }

    /// <summary>Whether its name and address were erased. Its name is then its id.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Erased { get; init; }

    /// <summary>A trustee's public key.</summary>
    public string? PublicKey { get; init; }

    /// <summary>What an operator's key is held to, if anything.</summary>
    public KeyScope? Scope { get; init; }
}
