using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Server.Access;

/// <summary>Who a request comes from.</summary>
internal sealed class Caller(Role role, string id, Allowance allowance)
{
    public Role Role => role;

    public string Id { get; } = id;

    /// <summary>Its name for people.</summary>
    public string Name { get; init; } = id;

    /// <summary>The key that this request came with, if that is how the caller showed who it is.</summary>
    public KeyInUse? Key { get; init; }

    /// <summary>The same, for a role that has no other way to show it.</summary>
    public KeyInUse RequiredKey => Key ?? throw new InvalidOperationException($"'{Id}' came with no key.");

    /// <summary>The same object for every key of the account, on this node.</summary>
    public Allowance Allowance => allowance;

    /// <summary>Such a caller gets only as far as the routes and pages that say so.</summary>
    public bool IsSuspended { get; init; }

    /// <summary>Likewise: its key only draws and reports deliveries.</summary>
    public bool IsServing { get; init; }

    public bool IsStaff => role is Role.Operator or Role.Auditor;

    /// <summary>Whether it is the operator whose key is in the node's settings, who alone manages the others.</summary>
    public bool IsRoot => role == Role.Operator && Id == Account.RootOperator;

    /// <summary>The <c>by</c> of an entry that it causes: a named operator's id, else null.</summary>
    public string? By => role == Role.Operator && !IsRoot ? Id : null;

    /// <summary>
    /// Null for staff, who see every round and all opened money, and a bidder's id. A trustee gets a text that is no
    /// valid id, so it sees what a stranger would, even if a bidder has its name.
    /// </summary>
    public string? Viewer =>
        role switch
        {
            Role.Operator or Role.Auditor => null,
            Role.Bidder => Id,
            _ => $"{Account.Noun(role)}/{Id}",
        };

    /// <summary>Lets a handler take the caller as a parameter.</summary>
    public static ValueTask<Caller?> BindAsync(HttpContext context) => new(context.Features.Get<Caller>());

    /// <summary>Whether it is this account.</summary>
    public bool Is(Role otherRole, string otherId) => role == otherRole && Id == otherId;

    /// <summary>Counts a request, and refuses it if the key sends too fast.</summary>
    public Refusal? Spend() => allowance.Spend();
}
