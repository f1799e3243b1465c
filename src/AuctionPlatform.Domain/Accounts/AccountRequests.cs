using System.Text.Json.Serialization;

namespace AuctionPlatform.Domain.Accounts;

/// <summary>The body that replaces an account's key. The old key stops working at once.</summary>
/// <param name="Invite">If true, the reply has a one-time invitation and no key.</param>
public sealed record KeyReplacement(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool Invite = false
);

/// <summary>The body that sets where an account's notices go.</summary>
/// <param name="Email">The address, or null for none.</param>
public sealed record NewEmail(string? Email = null);

/// <summary>The body that renames an account.</summary>
/// <param name="Name">Its name for people from now on.</param>
public sealed record NewName(string Name);

/// <summary>The body that exchanges an invitation for a key.</summary>
/// <param name="Invitation">The invitation, or its link.</param>
public sealed record Redemption(string Invitation);

/// <summary>What an invitation is exchanged for.</summary>
/// <param name="Id">The account's id.</param>
/// <param name="Role">Its role.</param>
/// <param name="Key">Its key. It cannot be shown again.</param>
public sealed record RedeemedKey(string Id, Role Role, string Key);
