using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using Microsoft.AspNetCore.Builder;

namespace AuctionPlatform.Web.Access;

/// <summary>Marks an API route as needing a key of one of these roles. A route without it is open to anyone.</summary>
internal sealed record AllowedRoles(Role[] Roles)
{
    /// <summary>Every role but the trustee's, which is allowed only where it is named.</summary>
    public static AllowedRoles People { get; } = new([Role.Operator, Role.Bidder, Role.Auditor]);

    public Refusal? Refuse(Caller caller) =>
        Roles.Contains(caller.Role)
            ? null
            : ErrorCodes.WrongRole.Refuse(
                $"This needs the key of the {Either()} role, and yours has the {Account.Noun(caller.Role)} role."
            );

    private string Either()
    {
        var nouns = Array.ConvertAll(Roles, Account.Noun);
        return nouns is [var only] ? only : $"{string.Join(", ", nouns[..^1])} or {nouns[^1]}";
    }
}

internal static class RoleConventions
{
    public static RouteHandlerBuilder For(this RouteHandlerBuilder route, params Role[] roles) =>
        route.WithMetadata(new AllowedRoles(roles));

    public static RouteHandlerBuilder ForPeople(this RouteHandlerBuilder route) =>
        route.WithMetadata(AllowedRoles.People);
}
