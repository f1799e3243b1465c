using System.Text.Json.Serialization;

namespace AuctionPlatform.Domain.Accounts;

/// <summary>One fact about an account.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Registered), "registered")]
[JsonDerivedType(typeof(KeyRotated), "key-rotated")]
[JsonDerivedType(typeof(Invited), "invited")]
[JsonDerivedType(typeof(Redeemed), "redeemed")]
[JsonDerivedType(typeof(EmailChanged), "email-changed")]
[JsonDerivedType(typeof(Suspended), "suspended")]
[JsonDerivedType(typeof(Resumed), "resumed")]
[JsonDerivedType(typeof(Removed), "removed")]
[JsonDerivedType(typeof(Renamed), "renamed")]
[JsonDerivedType(typeof(Erased), "erased")]
public abstract record AccountEntry(DateTimeOffset At)
{
    /// <summary>The named operator who caused it. Null for the root operator, and for the account itself.</summary>
    public string? By { get; init; }

    /// <summary>
    /// The hash of the key with which the account itself asked for it. That key must still be its own.
    /// </summary>
    public string? ByOwnKey { get; init; }
}

/// <summary>The account exists, with this key. With an invitation it has no key yet, and the hash is empty.</summary>
public sealed record Registered(DateTimeOffset At, string Name, string KeyHash) : AccountEntry(At)
{
    /// <summary>What the account's holder can redeem for its first key.</summary>
    public Invitation? Invitation { get; init; }

    /// <summary>Whether the event's sealed part has an address.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasEmail { get; init; }

    /// <summary>A trustee's public key.</summary>
    public string? PublicKey { get; init; }

    /// <summary>What an operator's key is held to, if anything.</summary>
    public KeyScope? Scope { get; init; }
}

/// <summary>Only this key works from now on.</summary>
public sealed record KeyRotated(DateTimeOffset At, string KeyHash) : AccountEntry(At);

/// <summary>No key and no earlier invitation works from now on. This invitation gives the next key.</summary>
public sealed record Invited(DateTimeOffset At, Invitation Invitation) : AccountEntry(At);

/// <summary>Whoever held the invitation got this key for it.</summary>
public sealed record Redeemed(DateTimeOffset At, string InvitationHash, string KeyHash) : AccountEntry(At)
{
    /// <summary>The public key of a trustee that was invited before it had one.</summary>
    public string? PublicKey { get; init; }
}

/// <summary>Notices go to the address in the event's sealed part, or nowhere.</summary>
public sealed record EmailChanged(DateTimeOffset At, bool HasEmail) : AccountEntry(At);

/// <summary>The key is refused until the account resumes. Standing bids stay.</summary>
public sealed record Suspended(DateTimeOffset At) : AccountEntry(At);

/// <summary>The key works again.</summary>
public sealed record Resumed(DateTimeOffset At) : AccountEntry(At);

/// <summary>The account is gone, and its id is free.</summary>
public sealed record Removed(DateTimeOffset At) : AccountEntry(At);

/// <summary>The account has this name from now on.</summary>
/// <param name="At">When.</param>
/// <param name="Name">The name.</param>
/// <param name="Salt">Random text, so that once both are erased the ledger confirms no guess at the name.</param>
public sealed record Renamed(DateTimeOffset At, string Name, string Salt) : AccountEntry(At);

/// <summary>The earlier entries have lost their names, addresses and keys. The id is never given again.</summary>
public sealed record Erased(DateTimeOffset At) : AccountEntry(At);

/// <summary>A secret that can be exchanged once for a key.</summary>
/// <param name="Hash">The hash of its text.</param>
/// <param name="Mailed">Whether it goes to the account's address. If not, an operator was shown it.</param>
public sealed record Invitation(string Hash, bool Mailed)
{
    /// <summary>How long it is good for.</summary>
    public static TimeSpan Lifetime { get; } = TimeSpan.FromDays(7);
}
