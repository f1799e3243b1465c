using System.Text.Json.Serialization;

namespace AuctionPlatform.Domain.Accounts;

/// <summary>What a key may do.</summary>
public enum Role
{
    /// <summary>Runs rounds and registers the others.</summary>
    Operator,

    /// <summary>Bids, and sees its own money.</summary>
    Bidder,

    /// <summary>Reads all and writes nothing.</summary>
    Auditor,
}

/// <summary>One fact about a bidder or an auditor.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Registered), "registered")]
[JsonDerivedType(typeof(KeyRotated), "key-rotated")]
[JsonDerivedType(typeof(Suspended), "suspended")]
[JsonDerivedType(typeof(Resumed), "resumed")]
[JsonDerivedType(typeof(Removed), "removed")]
public abstract record AccountEntry(DateTimeOffset At);

/// <summary>The account exists, with this key.</summary>
public sealed record Registered(DateTimeOffset At, string Name, string KeyHash) : AccountEntry(At);

/// <summary>Only this key works from now on.</summary>
public sealed record KeyRotated(DateTimeOffset At, string KeyHash) : AccountEntry(At);

/// <summary>The key is refused until the account resumes. Standing bids stay.</summary>
public sealed record Suspended(DateTimeOffset At) : AccountEntry(At);

/// <summary>The key works again.</summary>
public sealed record Resumed(DateTimeOffset At) : AccountEntry(At);

/// <summary>The account is gone, and its id is free.</summary>
public sealed record Removed(DateTimeOffset At) : AccountEntry(At);

/// <summary>A bidder or an auditor: the fold of its entries.</summary>
public sealed record Account(string Name, string KeyHash, bool IsSuspended = false)
{
    /// <summary>The account after an entry. Null stands for one that does not exist.</summary>
    public static Account? Evolve(Account? account, AccountEntry entry) =>
        (account, entry) switch
        {
            (_, Registered registered) => new(registered.Name, registered.KeyHash),
            (not null, KeyRotated rotated) => account with { KeyHash = rotated.KeyHash },
            (not null, Suspended) => account with { IsSuspended = true },
            (not null, Resumed) => account with { IsSuspended = false },
            _ => null,
        };

    /// <summary>Why a change cannot be made to the account, or null if it can.</summary>
    public static Refusal? Refuse(Account? account, AccountEntry change, Role role, string id) =>
        (account, change) switch
        {
            (not null, Registered) => ErrorCodes
                .Named($"{Noun(role)}_exists")
                .Refuse($"The {Noun(role)} '{id}' already exists."),
            (null, not Registered) => Unknown(role, id),
            _ => null,
        };

    /// <summary>The refusal for an account that does not exist, or that the caller may not see.</summary>
    public static Refusal Unknown(Role role, string id) =>
        ErrorCodes.Named($"{Noun(role)}_not_found").Refuse($"There is no {Noun(role)} '{id}'.");

    /// <summary>A role's name in sentences, keys and stream names.</summary>
    public static string Noun(Role role) =>
        role switch
        {
            Role.Operator => "operator",
            Role.Bidder => "bidder",
            _ => "auditor",
        };
}
